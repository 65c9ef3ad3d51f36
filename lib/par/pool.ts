/** One end of the line between the program's thread and a lane. Under Node neither end yields to an event loop. */
export interface LaneEnd {
  /** [0] counts the messages sent to the lane, which sleeps on it; [1] is set once the lane can take work. */
  readonly doorbell: Int32Array;
  send(message: unknown): void;
  /** The next waiting message, if there is one. */
  receive(): unknown;
  /** For a lane whose messages arrive only through its event loop: waits for one, in place of sleeping on the doorbell. */
  arrival?(): Promise<void>;
}

export interface LanePool {
  readonly cores: number;
  /** The first `count` lanes, starting any that do not run yet. Does not wait for them. */
  lanes(count: number): readonly LaneEnd[];
}

/** Takes a thread out of work that nobody needs any more, and that might never end. */
export interface Interrupter {
  /** Soon after an alarm, `work` is ended at whatever instruction it is if `isNeedless` holds. False if it was. */
  run(work: () => void, isNeedless: () => boolean): boolean;
  /** The work of some thread may have become needless. */
  raiseAlarm(): void;
}

export const [RINGS, IS_READY] = [0, 1];

export interface JobMessage {
  readonly kind: "job";
  readonly serial: number;
  /** Which of the job's lanes the receiver is. */
  readonly lane: number;
  /** A FlatBuffer; see job.fbs. */
  readonly job: Uint8Array;
  readonly buffers: readonly ArrayBufferLike[];
  /** The size of the buffers that no earlier job had. A lane cannot tell, since each arrives as a new object. */
  readonly newBytes: number;
  /** The program has unlocked something, so its constants may have changed. */
  readonly sendsAllConstants: boolean;
  /** What the program has set up that the work depends on, such as its log levels. */
  readonly context: unknown;
}

export type ToLane = JobMessage | { readonly kind: "program"; readonly program: unknown };

/** What a range of elements produced, beyond the numbers that it wrote in place. */
export interface ChunkReport {
  readonly serial: number;
  readonly from: number;
  readonly to: number;
  readonly effects?: readonly unknown[];
  readonly refs?: ArrayBufferLike;
  readonly wide?: Int32Array;
  /** A failure, as plain data. */
  readonly failure?: unknown;
  /** Only the program's thread can do these elements, after all earlier ones. */
  readonly isHandedBack?: boolean;
}
