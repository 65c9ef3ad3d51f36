export interface ParStats {
  loops: number;
  sharedLoops: number;
  elements: number;
  /** Of those, done by other threads. */
  laneElements: number;
  sharedBytes: number;
  copiedBytes: number;
}
