/** A larger stack allows deeper recursion, but makes a runaway one slower to fail. */
export const THREAD_LIMITS = { stackSizeMb: 128, maxYoungGenerationSizeMb: 96 };
