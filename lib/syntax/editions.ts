/**
 * The editions of Loft, and every rule in which they differ. The front end asks this table by a rule's name and
 * picks ops; nothing after the checker knows of editions. docs/editions.md shows each rule by example.
 */
export const EDITIONS = ["0.8.4", "2026"] as const;
export type Edition = (typeof EDITIONS)[number];

/** What a program means when nothing says otherwise, so that one written for the first release keeps its meaning. */
export const DEFAULT_EDITION: Edition = "0.8.4";
export const NEWEST_EDITION: Edition = "2026";

const SINCE_2026: readonly Edition[] = ["2026"];

/** Each rule, with the editions in which it holds. */
const RULES = {
  // Syntax
  /** `T?`, `x?`, links, `value struct`, `const` fields, digit separators and the like. */
  hasNullableSyntax: SINCE_2026,
  /** `use m::(a, b)`, `as`, `pub use`, `self::`, `std::` and the directives at the top of a file. */
  hasImportLists: SINCE_2026,
  /** `\0`, `\x41` and `\u{1F600}`. */
  hasCodeEscapes: SINCE_2026,
  /** A text inside a hole has holes of its own, and a lone `}` is an error. */
  innerTextsHaveHoles: SINCE_2026,
  /** So does `??`, where it changes no value. */
  powerGroupsToTheRight: SINCE_2026,
  /** A backtick text loses the indentation of its first line, not that of its closing backtick. */
  firstLineSetsIndent: SINCE_2026,
  /** In `{ 4 } - 1` at the start of a statement, the block is an operand. */
  leadingBlocksAreOperands: SINCE_2026,

  // Copying and sharing
  /** `b = a` copies a value of any type, and a replaced parameter is the function's own. */
  bindingCopies: SINCE_2026,
  /** A view that outlives its place becomes a copy. */
  viewsEndWithTheirPlace: SINCE_2026,
  /** What a function returns or a generator yields belongs to whoever receives it. */
  resultsAreOwned: SINCE_2026,
  closuresShareVariables: SINCE_2026,
  tuplesCopyLocals: SINCE_2026,
  referenceFieldsPoint: SINCE_2026,
  /** `const` fixes a name, or a value, by where it stands; no lock is taken when the program runs. */
  constIsCheckedWhenCompiled: SINCE_2026,

  // Equality and null
  equalityComparesContent: SINCE_2026,
  /** Floats are equal only when they are the same; null equals null and sorts first. */
  floatsCompareExactly: SINCE_2026,
  booleansHaveNull: SINCE_2026,
  /** Joining a null text gives null, and a null of any type prints as `null`. */
  nullTextSpreads: SINCE_2026,
  /** Assigning a null struct to a plain field or element does nothing, and a new one gets the struct's defaults. */
  nullRecordsAreNotStored: SINCE_2026,
  /** A name that a pattern gives to a variant's text writes to that text. */
  patternsViewTexts: SINCE_2026,
  /** A variant's field can be written through its enum; for another variant the write is dropped. */
  variantFieldsAreGuarded: SINCE_2026,
  /** A cast to an enum or a variant that fails gives the type's default, unless the type has a `?`. */
  failedCastsGiveDefault: SINCE_2026,

  // Numbers
  /** An overflow, a shift by too much and a float that no integer can hold all give null. */
  uncomputableGivesNull: SINCE_2026,
  /** A narrow integer holds only values of its range, wherever it lives, and never wraps. */
  narrowIntegersKeepTheirRange: SINCE_2026,
  integerPowerIsInteger: SINCE_2026,

  // Text, slices and control
  /** The bounds of a slice clamp, and a negative one counts from the end. */
  slicesCountFromTheEnd: SINCE_2026,
  /** `"x" + 1` joins. */
  textJoinsAnyValue: SINCE_2026,
  loopBoundsAreReadOnce: SINCE_2026,
  loopsPassNullElements: SINCE_2026,
  /** `a > b` runs `a` first, and `place += x` finds its place once. */
  operandsRunLeftToRight: SINCE_2026,
  /** A name that a block or a loop introduced may come back with another type once that has ended. */
  namesEndWithTheirBlock: SINCE_2026,
  tailCallsReuseTheFrame: SINCE_2026,
  /** A plain `fn OpLt`, `fn OpEq` or `fn OpConvTFromS` drives its operator or cast. */
  functionsDriveOperators: SINCE_2026,

  // Keyed collections
  /** Adding a record replaces the one that has its key. */
  addingReplacesByKey: SINCE_2026,
  /** `h[key] = record` inserts under that key. */
  assigningInsertsByKey: SINCE_2026,
  /** The collections of one record type in a struct hold one set of records. */
  collectionsShareOneSet: SINCE_2026,
  /** A record in a hash may have a field named `key`. */
  keyIsAnOrdinaryName: SINCE_2026,
  /** A range names its bounds in the collection's own order, also on a descending index. */
  rangesFollowKeyOrder: SINCE_2026,
  /** A loop over a hash does not visit a record that was removed before its turn. */
  loopsSkipRemovedRecords: SINCE_2026,

  // Printing
  recordsPrintEveryField: SINCE_2026,
  /** Signs, zeros, radix prefixes and widths apply to every type that can show them; others refuse them. */
  specsApplyToEveryType: SINCE_2026,
  /** JSON shows a tuple and a plain variant as objects, a `JsonValue` as what it holds, and under `#` a field on each line. */
  jsonUsesObjects: SINCE_2026,
  /** Of two equally short forms of a float the even one is printed, and a null float prints as `null`. */
  shortestTiesGoToEven: SINCE_2026,
  /** A type's own `to_text` prints it. */
  toTextDrivesFormats: SINCE_2026,

  // The default library
  /** Relative paths start at the main file's directory unless it says `#cwd`, and may lead out of it. */
  pathsStartAtTheProgram: SINCE_2026,
  /** `f += x` adds to what a file holds, and reads and writes share one position. */
  filesKeepTheirContent: SINCE_2026,
  /** `JInteger` holds a whole number. */
  jsonKeepsIntegers: SINCE_2026,
  /** `#errors` is a vector of texts. */
  parseErrorsAreAList: SINCE_2026,
  /** `sort` takes any ordered type, and `size` any value. */
  builtInsTakeAnyType: SINCE_2026,
  /** `base64_decode` gives "" for what is not Base64, or not UTF-8 once decoded. */
  base64IsStrict: SINCE_2026,
  randomHasAFixedSeed: SINCE_2026,

  // Modules, packages and tests
  /** A package's own modules come first, and each package has its own module of a name. */
  packagesOwnTheirModules: SINCE_2026,
  /** A qualified name, or a method of a package with triggers, loads its library without `use`. */
  librariesLoadOnDemand: SINCE_2026,
  /** A bare version is exact, and `^` holds the minor version. */
  versionBoundsAreTight: SINCE_2026,
  /** Where a file has functions named `test_*`, only those are tests. */
  testsAreNamed: SINCE_2026,
  /** Each `@EXPECT_ERROR` and `@EXPECT_WARNING` needs a diagnostic of its own, and one that no function follows covers the file. */
  expectationsPairUp: SINCE_2026,
  /** A run whose files hold no test succeeds. */
  emptySuitesPass: SINCE_2026,
  /** In upstream's spelling of a run, `--lib DIR` after the file is an option, not an argument. */
  optionsMayFollowTheFile: SINCE_2026,
} satisfies Record<string, readonly Edition[]>;

export type RuleName = keyof typeof RULES;
export type Rules = Readonly<Record<RuleName, boolean>>;

export const RULE_NAMES = Object.keys(RULES) as RuleName[];

function rulesFor(edition: Edition): Rules {
  return Object.fromEntries(RULE_NAMES.map((name) => [name, RULES[name].includes(edition)])) as Rules;
}

export const RULES_OF: Readonly<Record<Edition, Rules>> = { "0.8.4": rulesFor("0.8.4"), "2026": rulesFor("2026") };

export function isEdition(value: unknown): value is Edition {
  return EDITIONS.includes(value as Edition);
}
