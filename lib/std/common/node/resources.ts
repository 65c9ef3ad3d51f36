/** Something that stays open between a program's calls. */
export interface Resource {
  close(): unknown;
  /** The user asks the process to stop. True if this will bring the program to its own end. */
  interrupt?(): boolean;
}

type Kind<T> = (abstract new (...args: never[]) => T) & { readonly noun: string };

/** Texts are strings of UTF-8 bytes. What an operation throws, the program gets as an error value. */
export type Operations = Readonly<Record<string, (resources: Resources, ...args: never[]) => unknown>>;

export function describeError(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(describeError).join("; ");
  return error instanceof Error ? error.message || error.name : String(error);
}

/** For the `error` event of something whose failure shows at its next use. */
export function ignore(): void {}

/** Handles start at 1 and are never used again. */
export class Resources {
  readonly #open = new Map<number, Resource>();
  #latest = 0;

  add(resource: Resource): number {
    this.#open.set(++this.#latest, resource);
    return this.#latest;
  }

  find<T extends Resource>(handle: number, kind: Kind<T>): T | undefined {
    const resource = this.#open.get(handle);
    return resource instanceof kind ? resource : undefined;
  }

  get<T extends Resource>(handle: number, kind: Kind<T>): T {
    const resource = this.find(handle, kind);
    if (!resource) throw new Error(`the ${kind.noun} is not open`);
    return resource;
  }

  replace(handle: number, resource: Resource): void {
    this.#open.set(handle, resource);
  }

  forget(handle: number): void {
    this.#open.delete(handle);
  }

  async close(handle: number): Promise<void> {
    const resource = this.#open.get(handle);
    this.forget(handle);
    await resource?.close();
  }

  interrupt(): boolean {
    return [...this.#open.values()].map((resource) => resource.interrupt?.()).includes(true);
  }

  async closeAll(): Promise<void> {
    await Promise.allSettled([...this.#open.keys()].map((handle) => this.close(handle)));
  }
}

export const OPERATIONS: Operations = {
  close: (resources, handle: number) => resources.close(handle),
};
