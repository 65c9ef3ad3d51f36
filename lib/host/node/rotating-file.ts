/** `app.log` is the live file, `app.1.log` the newest archive, and so on. */
import * as fs from "node:fs";
import { basename, dirname, extname } from "node:path";
import type { AppendOnlyFile, Rotation } from "../host.js";

const DAY_MILLISECONDS = 24 * 60 * 60 * 1000;
/** How often to see whether another process has moved the file, and to try again after a failure. */
const CHECK_MILLISECONDS = 1000;

function reasonOf(error: unknown): string {
  return (error as Error).message.replace(/^(\w+): ([^,]*).*/s, "$2 ($1)");
}

export class RotatingFile implements AppendOnlyFile {
  readonly #path: string;
  #descriptor: number | undefined;
  #stats: fs.Stats | undefined;
  #size = 0;
  /** The UTC day of the file's last line. */
  #day = 0;
  #checkedAt = 0;
  /** A write failed half-way, so the next line must start a new one. */
  #isTorn = false;
  #rotationFailedAt = Number.NEGATIVE_INFINITY;

  constructor(path: string) {
    this.#path = path;
  }

  open(time: number): string | undefined {
    try {
      this.#open(time);
      return undefined;
    } catch (error) {
      return reasonOf(error);
    }
  }

  append(text: string, time: number, rotation: Rotation): string | undefined {
    const bytes = Buffer.from(this.#isTorn ? `\n${text}` : text);
    const day = Math.floor(time / DAY_MILLISECONDS);
    let [done, problem]: [number, string | undefined] = [0, undefined];
    try {
      if (Math.abs(time - this.#checkedAt) >= CHECK_MILLISECONDS) this.#check(time);
      this.#open(time);
      if (this.#isDue(bytes.length, day, rotation)) {
        // Another process may have rotated it already.
        this.#check(time);
        this.#open(time);
        if (this.#isDue(bytes.length, day, rotation)) problem = this.#rotate(rotation.maxFiles, time);
      }
      const descriptor = this.#open(time);
      while (done < bytes.length) done += fs.writeSync(descriptor, bytes, done);
    } catch (error) {
      problem = reasonOf(error);
    }
    if (done > 0) {
      this.#day = this.#size === 0 ? day : Math.max(this.#day, day);
      this.#size += done;
      this.#isTorn = done < bytes.length;
    }
    return problem;
  }

  close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }

  #open(time: number): number {
    if (this.#descriptor !== undefined) return this.#descriptor;
    fs.mkdirSync(dirname(this.#path), { recursive: true });
    const descriptor = fs.openSync(this.#path, "a");
    const stats = fs.fstatSync(descriptor);
    [this.#stats, this.#size, this.#checkedAt] = [stats, stats.size, time];
    this.#day = Math.floor(Math.min(stats.mtimeMs, time) / DAY_MILLISECONDS);
    this.#descriptor = descriptor;
    return descriptor;
  }

  #check(time: number): void {
    if (this.#descriptor === undefined) return;
    const stats = fs.statSync(this.#path, { throwIfNoEntry: false });
    this.#checkedAt = time;
    if (stats && stats.ino === this.#stats?.ino) this.#size = stats.size;
    else this.close();
  }

  #isDue(bytes: number, day: number, { maxBytes, isDaily }: Rotation): boolean {
    if (this.#size === 0 || !this.#stats?.isFile()) return false;
    return (maxBytes > 0 && this.#size + bytes > maxBytes) || (isDaily && day > this.#day);
  }

  /** When this fails, lines go on to the live file. */
  #rotate(maxFiles: number, time: number): string | undefined {
    if (Math.abs(time - this.#rotationFailedAt) < CHECK_MILLISECONDS) return undefined;
    const path = this.#path;
    const extension = extname(path);
    const stem = path.slice(0, path.length - extension.length);
    const nameOf = (age: number): string => (age === 0 ? path : `${stem}.${age}${extension}`);
    try {
      // A link such as /dev/stdout is not ours to move.
      if (fs.lstatSync(path).isSymbolicLink()) throw new Error(`${basename(path)} is a link`);
      this.close();
      // Only an unbroken series is ours: `app.2024.log` may be anyone's.
      let count = 1;
      while (fs.existsSync(nameOf(count))) count++;
      for (let age = count - 1; age >= 0; age--) {
        if (age + 1 >= maxFiles) fs.unlinkSync(nameOf(age));
        else fs.renameSync(nameOf(age), nameOf(age + 1));
      }
      return undefined;
    } catch (error) {
      this.#rotationFailedAt = time;
      return `it cannot be rotated: ${reasonOf(error)}`;
    }
  }
}
