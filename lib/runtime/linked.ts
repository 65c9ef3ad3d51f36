/** Several collection fields of one struct that hold the same records. */
import type { Collection } from "./keyed.js";
import type { Layout } from "./layout.js";
import type { LoftRecord, Slot } from "./shape.js";
import { Candidates, type Vacancy, vacanciesOf } from "./vacancies.js";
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
  /** The owner, a vector, has lost these records. Records that are left take the keys that they had. */
  fillVacancies(lost: readonly LoftRecord[]): void;
  /** The owner, a vector, has been given other records, as have its followers. */
  noteReplacement(): void;
  /** Gives a record new content, and with it perhaps new keys. */
  overwrite(record: LoftRecord, value: LoftRecord): void;
  /** The owner, a vector, has `record` at that position instead of `old`. One of the two is null. */
  exchange?(position: number, old: LoftRecord, record: LoftRecord): void;
}

const isKeyed = (member: Member): member is Collection => member.layout.shape.kind === "keyed";
const isVector = (member: Member): member is Vector => !isKeyed(member);

/** What the collection fields of one record type have in common. */
interface Group {
  /** Every keyed collection that may hold one of the records. */
  readonly holders: readonly Collection[];
  /** For each index, the records of the vectors that feed it. The other kinds refuse no record. */
  readonly candidates: ReadonlyMap<Collection, Candidates>;
}

/** Changes reach the later keyed fields only, and each of those treats equal keys in its own way. */
class ForwardLinks implements Links {
  readonly followers: readonly Collection[];
  readonly #owner: Member;
  readonly #group: Group;
  /** The indexes that may have refused a record of the owner. */
  readonly #indexes: readonly Collection[];

  constructor(owner: Member, followers: readonly Collection[], group: Group) {
    this.followers = followers;
    this.#owner = owner;
    this.#group = group;
    this.#indexes = isKeyed(owner) ? [] : followers.filter((follower) => group.candidates.has(follower));
  }

  add(record: LoftRecord): void {
    const owner = this.#owner;
    if (!isKeyed(owner)) owner.push(record);
    else if (!owner.insert(record)) return;
    for (const follower of this.followers) follower.insert(record);
    for (const index of this.#indexes) this.#candidatesOf(index).add(record);
  }

  put(record: LoftRecord): void {
    const old = (this.#owner as Collection).displace(record);
    if (old) this.drop(old);
    for (const follower of this.followers) follower.insert(record);
  }

  drop(record: LoftRecord): void {
    for (const follower of this.followers) follower.delete(record);
    for (const index of this.#indexes) this.#candidatesOf(index).delete(record);
  }

  dropAll(): void {
    this.noteReplacement();
    if (this.followers.length > 0) for (const record of this.#owner.records()) this.drop(record);
  }

  fillVacancies(lost: readonly LoftRecord[]): void {
    for (const record of lost) this.#fill(vacanciesOf(record, this.#indexes));
  }

  noteReplacement(): void {
    for (const index of this.#indexes) this.#candidatesOf(index).forget();
  }

  overwrite(record: LoftRecord, value: LoftRecord): void {
    const changed = this.#group.holders.filter((holder) => holder.changesKey(record, value));
    // A follower of a vector gets the record under its new key even if it had refused the old one.
    const followsVector = (holder: Collection): boolean => !isKeyed(this.#owner) && this.followers.includes(holder);
    const moved = changed.filter((holder) => holder.delete(record) || followsVector(holder));
    const listed = changed.filter((holder) => this.#group.candidates.get(holder)?.delete(record));
    const vacancies = vacanciesOf(record, this.#indexes);
    this.#owner.layout.element.assign(record as never, value as never);
    for (const holder of moved) holder.insert(record);
    for (const holder of listed) this.#candidatesOf(holder).add(record);
    this.#fill(vacancies.filter(({ collection }) => changed.includes(collection)));
  }

  #candidatesOf(index: Collection): Candidates {
    return this.#group.candidates.get(index) as Candidates;
  }

  /** An index keeps the older of two equals, so the first candidate wins. */
  #fill(vacancies: readonly Vacancy[]): void {
    for (const vacancy of vacancies) {
      const { collection, key } = vacancy;
      const [first] = collection.find(key) ? [] : this.#candidatesOf(collection).for(vacancy);
      if (first) collection.insert(first);
    }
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
  readonly #candidates: Candidates;

  constructor(owner: Member, followers: readonly Member[], candidates: Candidates) {
    const members = [owner, ...followers];
    this.followers = followers;
    this.#keyed = members.filter(isKeyed);
    this.#vectors = members.filter(isVector);
    this.#element = owner.layout.element;
    this.#candidates = candidates;
  }

  add(record: LoftRecord): void {
    for (const vector of this.#vectors) vector.push(record);
    if (record === this.#element.missing) return;
    this.#candidates.add(record);
    this.#file(record);
  }

  put(record: LoftRecord): void {
    this.add(record);
  }

  drop(record: LoftRecord, position?: number): void {
    for (const follower of this.followers) follower.delete(record, position);
    this.#candidates.delete(record);
  }

  dropAll(): void {
    for (const follower of this.followers) follower.takeOver(follower.layout.create(0) as never);
    this.#candidates.forget();
  }

  fillVacancies(lost: readonly LoftRecord[]): void {
    if (this.#hasUnfiled()) for (const record of lost) this.#fill(this.#vacanciesOf(record));
  }

  noteReplacement(): void {
    this.#candidates.forget();
  }

  overwrite(record: LoftRecord, value: LoftRecord): void {
    const vacancies = this.#vacanciesOf(record);
    for (const collection of this.#keyed) if (collection.changesKey(record, value)) collection.delete(record);
    this.#candidates.delete(record);
    this.#element.assign(record as never, value as never);
    this.#enter(record, vacancies);
  }

  exchange(position: number, old: LoftRecord, record: LoftRecord): void {
    for (const follower of this.followers) {
      if (isKeyed(follower)) follower.delete(old);
      else {
        const at = follower.positionOf(old, position);
        if (at >= 0) follower.initialise(at, record);
      }
    }
    this.#candidates.delete(old);
    this.#enter(record, this.#vacanciesOf(old));
  }

  /** Files a record that has come in the place of one that had those keys. */
  #enter(record: LoftRecord, vacancies: Vacancy[]): void {
    if (record !== this.#element.missing) {
      this.#candidates.add(record);
      this.#file(record, vacancies);
    }
    if (this.#hasUnfiled()) this.#fill(vacancies);
  }

  /** Adds to `vacancies` the keys of the records that it drives out. */
  #file(record: LoftRecord, vacancies?: Vacancy[]): void {
    for (const collection of this.#keyed) {
      const old = collection.displace(record);
      if (!old || old === record) continue;
      for (const other of this.#keyed) if (other !== collection) other.delete(old);
      vacancies?.push(...this.#vacanciesOf(old));
    }
  }

  /** A null element has no key, so only vectors hold it. */
  #vacanciesOf(record: LoftRecord): Vacancy[] {
    return record === this.#element.missing ? [] : vacanciesOf(record, this.#keyed);
  }

  #hasUnfiled(): boolean {
    return this.#vectors.length > 0 && this.#vectors[0].length > this.#keyed[0].length;
  }

  /** The newer of two equals stays, so the last candidate wins, if all its keys are free. */
  #fill(vacancies: readonly Vacancy[]): void {
    const isFree = ({ collection, key }: Vacancy): boolean => collection.find(key) === undefined;
    const fits = (record: LoftRecord): boolean => this.#vacanciesOf(record).every(isFree);
    for (const vacancy of vacancies) {
      const last = isFree(vacancy) ? this.#candidates.for(vacancy).findLast(fits) : undefined;
      if (last) this.#file(last);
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
  const present = (slots: readonly Slot[]): Slot[] => slots.filter(at);
  const linked: Slot[] = [];
  for (const leader of shape.slots) {
    if (leader.followers.length === 0 || !at(leader) || linked.includes(leader)) continue;
    const slots = present(shape.slots).filter((slot) => slot === leader || sharesRecordsWith(leader, slot));
    const followersOf = (slot: Slot): Member[] => present(slot.followers).map(at);
    linked.push(...slots);
    if (isInOneSet(leader)) {
      const candidates = new Candidates(slots.map(at).filter(isVector).slice(0, 1));
      for (const slot of slots) at(slot).links = new SetLinks(at(slot), followersOf(slot), candidates);
      continue;
    }
    const group = groupOf(slots, at);
    for (const slot of slots) at(slot).links = new ForwardLinks(at(slot), followersOf(slot) as Collection[], group);
  }
}

/** `leader` is the first field that has such records, so every keyed one follows it. */
function sharesRecordsWith({ followers }: Slot, slot: Slot): boolean {
  return followers.includes(slot) || slot.followers.some((follower) => followers.includes(follower));
}

function groupOf(slots: readonly Slot[], at: (slot: Slot) => Member): Group {
  const candidates = new Map<Collection, Candidates>();
  for (const index of slots) {
    if (index.shape.role !== "index") continue;
    const feeders = slots.filter(({ followers }) => followers.includes(index));
    candidates.set(at(index) as Collection, new Candidates(feeders.map(at).filter(isVector)));
  }
  return { holders: slots.map(at).filter(isKeyed), candidates };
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
