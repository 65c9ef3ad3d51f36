export const [TRACE, PARENT] = ["4bf92f3577b34da6a3ce929d0e0e4736", "00f067aa0ba902b7"];
export const program = (body, more = "") => ({ "main.loft": `use telemetry;\nfn main() {\n${body}\n}\n${more}` });
