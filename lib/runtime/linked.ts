/** Several collection fields of one struct that hold the same records. */
import type { Collection } from "./keyed.js";
import type { Layout } from "./layout.js";
import type { LoftRecord, Slot } from "./shape.js";
import type { Vector } from "./vector.js";

type Member = Vector | Collection;

/** What a change through one collection, the owner of these links, does to the other fields of its struct. */
export interface Links {
  /** Those that receive, and lose, each record that the owner does. */
  readonly followers: readonly Member[];
  /** Adds to the owner and its followers. */
  add(record: LoftRecord): void;
  /** The same for a keyed owner, in the place of the record that has its key. */
  put(record: LoftRecord): void;
  /** Removes from the followers. A vector says where it has the record. */
  drop(record: LoftRecord, position?: number): void;
  /** The owner is about to be emptied. */
  dropAll(): void;
  /** Gives a record new content, and with it perhaps new keys. */
  overwrite(record: LoftRecord, value: LoftRecord): void;
  /** The owner, a vector, has `record` at that position instead of `old`. One of the two is null. */
  exchange?(position: number, old: LoftRecord, record: LoftRecord): void;
}

const isKeyed = (member: Member): member is Collection => member.layout.shape.kind === "keyed";

/** Changes reach the later keyed fields only, and each of those treats equal keys in its own way. */
class ForwardLinks implements Links {
  readonly followers: readonly Collection[];
  readonly #owner: Member;
  /** Every keyed collection that may hold one of the owner's records. */
  readonly #holders: readonly Collection[];

  constructor(owner: Member, followers: readonly Collection[], holders: readonly Collection[]) {
    this.followers = followers;
    this.#owner = owner;
    this.#holders = holders;
  }

  add(record: LoftRecord): void {
    const owner = this.#owner;
    if (!isKeyed(owner)) owner.push(record);
    else if (!owner.insert(record)) return;
    for (const follower of this.followers) follower.insert(record);
  }

  put(record: LoftRecord): void {
    const old = (this.#owner as Collection).displace(record);
    if (old) this.drop(old);
    for (const follower of this.followers) follower.insert(record);
  }

  drop(record: LoftRecord): void {
    for (const follower of this.followers) follower.delete(record);
  }

  dropAll(): void {
    if (this.followers.length > 0) for (const record of this.#owner.records()) this.drop(record);
  }

  overwrite(record: LoftRecord, value: LoftRecord): void {
    replaceShared(this.#owner.layout.element, this.#holders, record, value);
  }
}

/**
 * The fields are one set of records. A record whose key a newer one takes leaves every keyed field,
 * but stays in the vectors, which have no key to refuse it by.
 */
class SetLinks implements Links {
  readonly followers: readonly Member[];
  readonly #keyed: readonly Collection[];
  readonly #vectors: readonly Vector[];
  readonly #element: Layout;

  constructor(owner: Member, followers: readonly Member[]) {
    const members = [owner, ...followers];
    this.followers = followers;
    this.#keyed = members.filter(isKeyed);
    this.#vectors = members.filter((member): member is Vector => !isKeyed(member));
    this.#element = owner.layout.element;
  }

  add(record: LoftRecord): void {
    for (const vector of this.#vectors) vector.push(record);
    this.#file(record);
  }

  put(record: LoftRecord): void {
    this.add(record);
  }

  drop(record: LoftRecord, position?: number): void {
    for (const follower of this.followers) follower.delete(record, position);
  }

  dropAll(): void {
    for (const follower of this.followers) follower.takeOver(follower.layout.create(0) as never);
  }

  overwrite(record: LoftRecord, value: LoftRecord): void {
    for (const collection of this.#keyed) if (changesKey(collection, record, value)) collection.delete(record);
    this.#element.assign(record as never, value as never);
    this.#file(record);
  }

  exchange(position: number, old: LoftRecord, record: LoftRecord): void {
    for (const follower of this.followers) {
      if (isKeyed(follower)) follower.delete(old);
      else {
        const at = follower.positionOf(old, position);
        if (at >= 0) follower.refs[at] = record;
      }
    }
    this.#file(record);
  }

  /** A null element has no key, so only vectors hold it. */
  #file(record: LoftRecord): void {
    if (record === this.#element.missing) return;
    for (const collection of this.#keyed) {
      const old = collection.displace(record);
      if (old && old !== record) for (const other of this.#keyed) if (other !== collection) other.delete(old);
    }
  }
}

/** Fields are one set when they follow each other. */
export function isInOneSet(slot: Slot): boolean {
  return slot.followers.some(({ followers }) => followers.includes(slot));
}

export function linkCollections({ shape }: Layout, record: LoftRecord): void {
  const at = ({ property }: Slot): Member => record[property] as Member;
  // A thread of `par` is not sent the slots that it never reads, and a variant has only its own.
  const membersIn = (slots: readonly Slot[]): Member[] => slots.map(at).filter(Boolean);
  for (const leader of shape.slots) {
    if (leader.followers.length === 0 || !at(leader)) continue;
    if (isInOneSet(leader)) {
      at(leader).links = new SetLinks(at(leader), membersIn(leader.followers));
      continue;
    }
    const related = shape.slots.filter(({ shape }) => shape.kind === "keyed" && shape.element === leader.shape.element);
    const holders = membersIn(related) as Collection[];
    for (const slot of [leader, ...leader.followers].filter(at))
      at(slot).links = new ForwardLinks(at(slot), membersIn(slot.followers) as Collection[], holders);
  }
}

/** Whether a record has collections that share records, itself or in a struct that lies inline. */
export function hasLinks({ shape, slots }: Layout): boolean {
  return shape.slots.some((slot) => slot.followers.length > 0 || (slot.isInline && hasLinks(slots[slot.index])));
}

/** For elements whose references were filled in one by one, so that no constructor has linked them. */
export function linkElements(vector: Vector, from: number, to: number): void {
  const { shape, element } = vector.layout;
  if (!shape.isPacked || !hasLinks(element)) return;
  const link = (layout: Layout, record: LoftRecord): void => {
    linkCollections(layout, record);
    for (const { isInline, index, property } of layout.shape.slots)
      if (isInline) link(layout.slots[index], record[property] as LoftRecord);
  };
  for (let position = from; position < to; position++) link(element, vector.at(position) as LoftRecord);
}

/** A deep copy in which each shared record is copied once, and is then shared in the same way. */
export function copyLinked(layout: Layout, record: LoftRecord): LoftRecord {
  if (record === layout.missing) return record;
  const copies = new Map<LoftRecord, LoftRecord>();
  const values = layout.shape.slots.map(({ property, index }) => {
    const [value, slot] = [record[property], layout.slots[index]];
    const source = value as Member | null;
    if (source === null || source.links === undefined) return source === null ? null : slot.copyOf(value);
    const copyOf = (original: LoftRecord): LoftRecord => {
      const copy = copies.get(original) ?? (slot.element.copyOf(original) as LoftRecord);
      copies.set(original, copy);
      return copy;
    };
    const target = slot.create(0);
    if (isKeyed(target)) target.fillFrom(source.records().map(copyOf));
    else for (const element of source.records()) target.push(copyOf(element));
    return target;
  });
  return new layout.Record(...values);
}

/** Overwrites a record that collections hold, moving it in each one whose key for it changes. */
export function replaceShared(
  element: Layout,
  group: readonly Collection[],
  record: LoftRecord,
  value: LoftRecord,
): void {
  const moved = group
    .filter((collection) => changesKey(collection, record, value))
    .filter((collection) => collection.delete(record));
  element.assign(record as never, value as never);
  for (const collection of moved) collection.insert(record);
}

function changesKey({ layout }: Collection, record: LoftRecord, value: LoftRecord): boolean {
  return layout.compareKeys(layout.keyOf(record), layout.keyOf(value)) !== 0;
}
