export function writeCodeCache(): void {}
