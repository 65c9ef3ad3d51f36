/** Work that the main thread does for a program. Requests and answers are plain data. */
export interface Service {
  handle(request: never): unknown;
  /** The first SIGINT or SIGTERM. True: the service will bring the program to its own end, so it goes on running. */
  interrupt?(): boolean;
  /** The program has ended, or was interrupted. Must not take long. */
  close?(): Promise<void> | void;
}
