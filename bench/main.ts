/** `loft-jit bench`. It reads its own options, and runs on the main thread, since all it does is start processes. */
export async function runBench(_words: readonly string[]): Promise<number> {
  return 1;
}
