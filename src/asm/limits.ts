const MB = 1024 * 1024;

/** Where runaway source is stopped. Each is far above what real programs need; docs/assembler.md lists them. */
export const LIMITS = {
  sourceFileBytes: 64 * MB,
  /** Words, numbers and operators in all the source files of a build. */
  tokens: 24_000_000,
  romBytes: 16 * MB,
  /** Everything assembled, including sections that are later discarded. */
  outputBytes: 32 * MB,
  /** A step is roughly one operand evaluated. */
  steps: 40_000_000,
  /** Looking for a new name in a folder takes as long as this many steps. */
  stepsPerSearch: 200,
  /** Names compared letter by letter, for all the "Did you mean" of a build. */
  nameComparisons: 50_000,
  /** Instructions, data lines, labels, definitions and fixups, in total. */
  records: 2_500_000,
  repeatCount: 4 * MB,
  includeDepth: 200,
  macroDepth: 10_000,
  filterDepth: 16,
  expressionDepth: 256,
  /** Operators in one deferred expression, including those from definitions. */
  pendingOperators: 1_000,
  textLength: 65_536,
  arrayLength: 4 * MB,
  errors: 200,
  warnings: 200,
} as const;
