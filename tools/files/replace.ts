/** Gives a file new content so that a failure, such as a full disk, leaves the old content whole. */
import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

export interface Replacement {
  /** Other hard links to the file must see the new content too. */
  readonly keepsLinks?: boolean;
  readonly isExecutable?: boolean;
}

const PERMISSIONS = 0o7777;

/** Where a path leads through symbolic links, even if no file is there yet. */
export function destinationOf(path: string): string {
  try {
    return fs.realpathSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    const isLink = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink ? destinationOf(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path))) : path;
  }
}

/** By its mode too, since the system lets root write anything. */
export function isReadOnly(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.W_OK);
  } catch {
    return true;
  }
  return (fs.statSync(path).mode & 0o222) === 0;
}

function withOpen(path: string, flags: string, mode: number, use: (descriptor: number) => void): void {
  const descriptor = fs.openSync(path, flags, mode);
  try {
    use(descriptor);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function writeRange(descriptor: number, bytes: Uint8Array, start: number, end: number): void {
  for (let at = start; at < end; ) at += fs.writeSync(descriptor, bytes, at, end - at, at);
}

function writeBeside(path: string, bytes: Uint8Array, old: fs.Stats | undefined, isExecutable: boolean): void {
  const temporary = join(dirname(path), `.${basename(path).slice(0, 40)}.${process.pid}.${Date.now()}.tmp`);
  const modeOfNew = isExecutable ? 0o777 : 0o666;
  try {
    // Private until it has the old file's mode.
    withOpen(temporary, "wx", old ? 0o600 : modeOfNew, (descriptor) => {
      writeRange(descriptor, bytes, 0, bytes.length);
      if (!old) return;
      fs.fchownSync(descriptor, old.uid, old.gid);
      fs.fchmodSync(descriptor, modeAfter(old, isExecutable));
    });
    fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** Whoever may read a program may run it. */
function modeAfter({ mode }: fs.Stats, isExecutable: boolean): number {
  return (mode & PERMISSIONS) | (isExecutable ? (mode & 0o444) >> 2 : 0);
}

/** What the file grows by is written first, so that a full disk is met before any old byte is gone. */
function writeInPlace(path: string, bytes: Uint8Array, old: fs.Stats): void {
  withOpen(path, "r+", old.mode, (descriptor) => {
    try {
      writeRange(descriptor, bytes, old.size, bytes.length);
    } catch (error) {
      fs.ftruncateSync(descriptor, old.size);
      throw error;
    }
    writeRange(descriptor, bytes, 0, Math.min(old.size, bytes.length));
    fs.ftruncateSync(descriptor, bytes.length);
  });
}

/** Keeps the file's owner and mode, and the symbolic links to it. Throws the system's errors. */
export function replaceFile(path: string, bytes: Uint8Array, options: Replacement = {}): void {
  const { keepsLinks = false, isExecutable = false } = options;
  const destination = destinationOf(path);
  const old = fs.statSync(destination, { throwIfNoEntry: false });
  if (old && keepsLinks && old.nlink > 1) return writeInPlace(destination, bytes, old);
  try {
    writeBeside(destination, bytes, old, isExecutable);
  } catch (error) {
    // We may write this file, but not make one like it: its folder is closed to us, or its owner is someone else.
    if (!old || !["EACCES", "EPERM", "EBUSY"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    writeInPlace(destination, bytes, old);
  }
}
