/**
 * Ends a Loft program. It carries no location: the JavaScript stack that it captures says which
 * compiled line or interpreted instruction was running, so code that succeeds pays nothing.
 */
export class Failure extends Error {
  readonly reason: string;
  readonly hint: string | undefined;

  constructor(reason: string, hint?: string) {
    // The reason is the program's text, and must not be mistaken for a line of the stack.
    super("Loft failure");
    this.reason = reason;
    this.hint = hint;
  }
}
