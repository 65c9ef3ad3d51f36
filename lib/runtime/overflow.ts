/** The helpers of the ops that wrap or saturate. */
export {};
