import { type Bounds, Collection, type Cursor } from "./keyed.js";
import type { LoftRecord } from "./shape.js";

const NODE_SIZE = 32;
/** Serial numbers that sort before and after every record with an equal key. */
const BEFORE_EQUALS = Number.POSITIVE_INFINITY;
const AFTER_EQUALS = -1;

/**
 * A node of a B+ tree. Entries are ordered by key, then by falling serial number: so the newest of
 * equals comes first, and every entry has a place that a cursor can find again. A branch has the
 * lowest entry of each child but the first.
 */
class TreeNode {
  keys: unknown[] = [];
  /** The sketch and the serial number of each entry, side by side. */
  marks: number[] = [];
  records: LoftRecord[] = [];
  children: TreeNode[] | undefined = undefined;
  previous: TreeNode | undefined = undefined;
  next: TreeNode | undefined = undefined;

  serialAt(position: number): number {
    return this.marks[2 * position + 1];
  }

  insertEntry(position: number, key: unknown, sketch: number, serial: number): void {
    const { marks } = this;
    let at = marks.length - 1;
    marks.push(sketch, serial);
    for (; at >= 2 * position; at--) marks[at + 2] = marks[at];
    marks[2 * position] = sketch;
    marks[2 * position + 1] = serial;
    insertAt(this.keys, position, key);
  }

  removeEntry(position: number): void {
    const { marks } = this;
    for (let at = 2 * position + 2; at < marks.length; at++) marks[at - 2] = marks[at];
    marks.pop();
    marks.pop();
    removeAt(this.keys, position);
  }
}

function insertAt<T>(list: T[], position: number, item: T): void {
  let at = list.length;
  list.push(item);
  for (; at > position; at--) list[at] = list[at - 1];
  list[position] = item;
}

function removeAt(list: unknown[], position: number): void {
  for (let at = position + 1; at < list.length; at++) list[at - 1] = list[at];
  list.pop();
}

/** A `sorted` or an `index`. Emptied nodes are dropped but never merged, so the height is that of the largest size. */
export class OrderedCollection extends Collection {
  #root = new TreeNode();
  #serial = 0;
  /** Counts changes, so that a cursor knows when to find its place again. */
  version = 0;
  /** Where the last `seek` ended. */
  leaf = this.#root;
  position = 0;

  /** How many entries of the node come before (key, serial), or with `orEqual` not after it. */
  #rank(node: TreeNode, key: unknown, sketch: number, serial: number, orEqual: boolean): number {
    const { marks } = node;
    let low = 0;
    let high = marks.length >> 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      const order =
        marks[2 * middle] - sketch || this.#compareClosely(node, middle, key, sketch) || serial - marks[2 * middle + 1];
      if (order < 0 || (orEqual && order === 0)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** For an entry that the sketches cannot tell from the key. Reading its key would miss the cache. */
  #compareClosely(node: TreeNode, position: number, key: unknown, sketch: number): number {
    return node.marks[2 * position] === sketch && this.layout.isWholeSketch(sketch)
      ? 0
      : this.layout.compareKeys(node.keys[position], key);
  }

  #hasKey(node: TreeNode, position: number, key: unknown, sketch: number): boolean {
    return !(node.marks[2 * position] - sketch) && this.#compareClosely(node, position, key, sketch) === 0;
  }

  /** Moves to the first entry that is not before (key, serial); that may be just past the last. */
  seek(key: unknown, serial: number, sketch = this.layout.sketchKey(key)): void {
    let node = this.#root;
    while (node.children) node = node.children[this.#rank(node, key, sketch, serial, true)];
    const position = this.#rank(node, key, sketch, serial, false);
    const isPast = 2 * position === node.marks.length && node.next !== undefined;
    this.leaf = isPast ? (node.next as TreeNode) : node;
    this.position = isPast ? 0 : position;
  }

  seekEnd(isLast: boolean): void {
    let node = this.#root;
    while (node.children) node = node.children[isLast ? node.children.length - 1 : 0];
    this.leaf = node;
    this.position = isLast ? node.keys.length : 0;
  }

  override find(key: unknown): LoftRecord | undefined {
    const sketch = this.layout.sketchKey(key);
    this.seek(key, BEFORE_EQUALS, sketch);
    const { leaf, position } = this;
    return 2 * position < leaf.marks.length && this.#hasKey(leaf, position, key, sketch)
      ? leaf.records[position]
      : undefined;
  }

  override insert(record: LoftRecord): boolean {
    const { keyOf, shape } = this.layout;
    // An index has no equals to order, so one serial number serves, and an equal entry is a duplicate.
    const serial = shape.role === "index" ? 0 : ++this.#serial;
    const before = this.length;
    this.isNull = false;
    const key = keyOf(record);
    const sibling = this.#insertUnder(this.#root, key, this.layout.sketchKey(key), serial, record);
    if (sibling) {
      const root = new TreeNode();
      root.children = [this.#root];
      this.#adopt(root, 0, sibling);
      this.#root = root;
    }
    return this.length > before;
  }

  /** The entry stays, so a cursor that has passed it does not meet it again. */
  override displace(record: LoftRecord): LoftRecord | undefined {
    const old = this.find(this.layout.keyOf(record));
    if (old) this.leaf.records[this.position] = record;
    else this.insert(record);
    return old;
  }

  /** Gives the new right half if the node had to split. */
  #insertUnder(node: TreeNode, key: unknown, sketch: number, serial: number, record: LoftRecord): TreeNode | undefined {
    const position = this.#rank(node, key, sketch, serial, true);
    if (node.children) {
      const sibling = this.#insertUnder(node.children[position], key, sketch, serial, record);
      if (sibling) this.#adopt(node, position, sibling);
    } else if (serial > 0 || position === 0 || !this.#hasKey(node, position - 1, key, sketch)) {
      node.insertEntry(position, key, sketch, serial);
      insertAt(node.records, position, record);
      this.length++;
      this.version++;
    }
    return node.keys.length > NODE_SIZE ? split(node) : undefined;
  }

  /** A new branch hands its first entry up; a new leaf keeps it. */
  #adopt(parent: TreeNode, position: number, child: TreeNode): void {
    parent.insertEntry(position, child.keys[0], child.marks[0], child.serialAt(0));
    if (child.children) child.removeEntry(0);
    insertAt(parent.children as TreeNode[], position + 1, child);
  }

  override delete(record: LoftRecord): boolean {
    // Most often it has just been found, and its leaf stays.
    const { records } = this.leaf;
    if (records.length > 1 && this.position < records.length && records[this.position] === record)
      return this.#takeFromLeaf(this.leaf, this.position) === record;
    const key = this.layout.keyOf(record);
    this.seek(key, BEFORE_EQUALS);
    for (let leaf: TreeNode | undefined = this.leaf, at = this.position; leaf; leaf = leaf.next, at = 0) {
      for (; at < leaf.keys.length; at++) {
        if (leaf.records[at] === record) return this.deleteEntry(key, leaf.serialAt(at)) !== undefined;
        if (this.layout.compareKeys(leaf.keys[at], key) !== 0) return false;
      }
    }
    return false;
  }

  deleteEntry(key: unknown, serial: number): LoftRecord | undefined {
    const record = this.#deleteUnder(this.#root, key, this.layout.sketchKey(key), serial);
    while (this.#root.children && this.#root.children.length < 2) this.#root = this.#root.children[0] ?? new TreeNode();
    return record;
  }

  #takeFromLeaf(leaf: TreeNode, position: number): LoftRecord {
    const record = leaf.records[position];
    leaf.removeEntry(position);
    removeAt(leaf.records, position);
    this.length--;
    this.version++;
    return record;
  }

  #deleteUnder(node: TreeNode, key: unknown, sketch: number, serial: number): LoftRecord | undefined {
    const position = this.#rank(node, key, sketch, serial, true);
    if (!node.children) {
      if (
        position === 0 ||
        node.serialAt(position - 1) !== serial ||
        this.layout.compareKeys(node.keys[position - 1], key) !== 0
      )
        return undefined;
      return this.#takeFromLeaf(node, position - 1);
    }
    const child = node.children[position];
    const record = this.#deleteUnder(child, key, sketch, serial);
    if ((child.children ?? child.records).length > 0) return record;
    if (child.previous) child.previous.next = child.next;
    if (child.next) child.next.previous = child.previous;
    removeAt(node.children, position);
    node.removeEntry(Math.max(0, position - 1));
    return record;
  }

  override records(): LoftRecord[] {
    const all: LoftRecord[] = [];
    this.seekEnd(false);
    for (let leaf: TreeNode | undefined = this.leaf; leaf; leaf = leaf.next) all.push(...leaf.records);
    return all;
  }

  override open({ from, isPrefix, inclusive, reversed, followsKeyOrder }: Bounds, values: unknown[]): Cursor {
    const { shape, compareKeys } = this.layout;
    const bound = (parts: unknown[], serial: number): Limit | undefined =>
      parts.length === 0 ? undefined : { key: shape.keys.length === 1 ? parts[0] : parts, serial };
    const [first, second] = [values.slice(0, from), isPrefix ? values : values.slice(from)];
    let low = bound(first, BEFORE_EQUALS);
    let high = bound(second, inclusive ? AFTER_EQUALS : BEFORE_EQUALS);
    // Upstream's tests give a descending index its range in rising values, and expect those values.
    const takesRisingBounds = !followsKeyOrder && shape.role === "index" && shape.keys[0].descending;
    if (low && high && takesRisingBounds && compareKeys(low.key, high.key) > 0) {
      [low, high] = [bound(second, inclusive ? BEFORE_EQUALS : AFTER_EQUALS), bound(first, AFTER_EQUALS)];
    }
    return new TreeCursor(this, reversed ? high : low, reversed ? low : high, reversed);
  }

  override takeOver(source: this): void {
    this.#root = source.#root;
    this.#serial = source.#serial;
    this.leaf = this.#root;
    this.length = source.length;
    this.isNull = false;
    this.version++;
  }
}

function split(node: TreeNode): TreeNode {
  const right = new TreeNode();
  const half = node.keys.length >> 1;
  right.keys = node.keys.splice(half);
  right.marks = node.marks.splice(2 * half);
  if (node.children) right.children = node.children.splice(half + 1);
  else {
    right.records = node.records.splice(half);
    [right.previous, right.next] = [node, node.next];
    if (node.next) node.next.previous = right;
    node.next = right;
  }
  return right;
}

interface Limit {
  readonly key: unknown;
  readonly serial: number;
}

/** Survives any change to its collection: it remembers the last entry that it gave, not just a position. */
class TreeCursor implements Cursor {
  readonly collection: OrderedCollection;
  readonly #end: Limit | undefined;
  readonly #reversed: boolean;
  #isStarted: boolean;
  #key: unknown;
  #serial: number;
  #version = -1;
  #leaf: TreeNode | undefined = undefined;
  #position = 0;

  constructor(tree: OrderedCollection, start: Limit | undefined, end: Limit | undefined, reversed: boolean) {
    this.collection = tree;
    this.#end = end;
    this.#reversed = reversed;
    this.#isStarted = start !== undefined;
    this.#key = start?.key;
    this.#serial = start?.serial ?? 0;
  }

  #findPlace(): void {
    const tree = this.collection;
    // Half a serial number on lies between the last entry given and the one after it.
    if (this.#isStarted) tree.seek(this.#key, this.#reversed ? this.#serial : this.#serial - 0.5);
    else tree.seekEnd(this.#reversed);
    this.#leaf = tree.leaf;
    this.#position = this.#reversed ? tree.position - 1 : tree.position;
    this.#version = tree.version;
  }

  next(): LoftRecord | undefined {
    if (this.#version !== this.collection.version) this.#findPlace();
    let leaf = this.#leaf;
    let position = this.#position;
    if (leaf && (position < 0 || position >= leaf.keys.length)) {
      leaf = this.#reversed ? leaf.previous : leaf.next;
      position = this.#reversed && leaf ? leaf.keys.length - 1 : 0;
    }
    if (!leaf) return undefined;
    const [key, serial, end] = [leaf.keys[position], leaf.serialAt(position), this.#end];
    if (end && (this.collection.layout.compareKeys(key, end.key) || end.serial - serial) < 0 === this.#reversed)
      return undefined;
    this.#isStarted = true;
    this.#key = key;
    this.#serial = serial;
    this.#leaf = leaf;
    this.#position = this.#reversed ? position - 1 : position + 1;
    return leaf.records[position];
  }

  remove(): void {
    const record = this.collection.deleteEntry(this.#key, this.#serial);
    if (record) this.collection.links?.drop(record);
  }
}
