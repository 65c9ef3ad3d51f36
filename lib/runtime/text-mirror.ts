/**
 * Appending makes a rope, and V8 copies all of a rope to read any of it; so appending and reading in turn would be quadratic.
 * Such a text gets a mirror: its bytes in a buffer, which appends extend and reads use instead. The text stays an ordinary string.
 *
 * A mirror is used only if its text equals the one in hand, so a wrong guess costs time and nothing else. That test is free for
 * the very same string, and for one of another length. The place where a text grows tells apart most of the rest.
 */
import { MirroredText } from "./mirrored-text.js";

/** A shorter text is copied in no time. */
const LONG = 256;
const MOST_MIRRORS = 16;
/** This many ropes are read the slow way for each mirror that is made. */
const COPIES_PER_MIRROR = 3;
/** After this many appends with no read between, the mirrors are not worth their upkeep. */
const MOST_IDLE_APPENDS = 4096;

/** By the low byte of a length: the latest such length that an append gave and no read has flattened, and its place. */
const ropeLengths = new Int32Array(256);
const ropePlaces = new Int32Array(256);
/** The one that was appended to last comes last. */
const mirrors: MirroredText[] = [];
let copies = 0;
let idleAppends = 0;

/** Texts that grow in rotation come round in order, so the one that has waited longest is tried first. */
function extendMirror(start: string, piece: string, whole: string, place: number): void {
  if (++idleAppends > MOST_IDLE_APPENDS) mirrors.length = 0;
  for (let at = 0; at < mirrors.length; at++) {
    const mirror = mirrors[at];
    if (mirror.place !== place || !mirror.isOf(start)) continue;
    mirror.extend(piece, whole);
    if (at < mirrors.length - 1) mirrors.push(...mirrors.splice(at, 1));
    return;
  }
}

export function appendText(start: string, piece: string, place: number): string {
  const whole = start + piece;
  const { length } = whole;
  if (length < LONG || piece === "") return whole;
  ropeLengths[length & 255] = length;
  ropePlaces[length & 255] = place;
  if (mirrors.length > 0) extendMirror(start, piece, whole, place);
  return whole;
}

export function mayBeRope({ length }: string): boolean {
  return length >= LONG && ropeLengths[length & 255] === length;
}

function findOrMakeMirror(text: string, place: number | undefined): MirroredText | undefined {
  const slot = text.length & 255;
  for (let at = mirrors.length - 1; at >= 0; at--) {
    const mirror = mirrors[at];
    if ((place !== undefined && mirror.place !== place) || !mirror.isOf(text)) continue;
    idleAppends = 0;
    if (mirror.noteRead()) return mirror;
    mirrors.splice(at, 1);
    ropeLengths[slot] = 0;
    return undefined;
  }
  if (++copies % COPIES_PER_MIRROR !== 0) {
    ropeLengths[slot] = 0;
    return undefined;
  }
  if (mirrors.length === MOST_MIRRORS) mirrors.shift();
  const mirror = new MirroredText(text, place ?? ropePlaces[slot]);
  mirrors.push(mirror);
  idleAppends = 0;
  return mirror;
}

/** Without one, the text is to be read as it is. A reader that does not know the place takes a mirror of any. */
export function mirrorOf(text: string, place?: number): MirroredText | undefined {
  return mayBeRope(text) ? findOrMakeMirror(text, place) : undefined;
}
