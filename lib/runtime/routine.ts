export type Code = (...args: unknown[]) => unknown;

/** A Loft function at run time. Callers go through `code`, so a tier can be swapped in under them. */
export class Routine {
  readonly id: number;
  code: Code;

  constructor(id: number, code: Code) {
    this.id = id;
    this.code = code;
  }
}

/** A function value or a generator. */
export class Closure {
  declare readonly routine: Routine;
  declare readonly environment: object | null;

  constructor(routine: Routine, environment: object | null) {
    this.routine = routine;
    this.environment = environment;
  }
}
