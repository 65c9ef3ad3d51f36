/** Checks what a program asks of a file that is moved aside when it is full or old. */
import { Failure } from "../../runtime/failure.js";
import { type Integer, saturated } from "../../runtime/integer.js";

export interface RotationOptions {
  maxMegabytes: number;
  isDaily: boolean;
  maxFiles: number;
}

export function atLeast(least: number, name: string, value: number): number {
  if (!(value >= least)) throw new Failure(`${name} must be at least ${least}`);
  return value;
}

export function rotationOf(megabytes: number, isDaily: boolean, files: Integer): RotationOptions {
  return {
    maxMegabytes: atLeast(0, "max_size_mb", megabytes),
    isDaily,
    maxFiles: atLeast(1, "max_files", saturated(files)),
  };
}
