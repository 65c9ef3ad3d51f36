/** The names that op templates may use. */

export { exponential, logarithm, power } from "./elementary.js";
export { floatShown, floatToText, singleShown, singleToText, textToFloat } from "./float.js";
export { withKeyPart } from "./hash.js";
export * from "./integer.js";
export { heldBy } from "./membership.js";
export * from "./overflow.js";
export { Closure } from "./routine.js";
export { characterAt, characterToText, countCharacters, hasClass, offsetAfter, sliceText } from "./text.js";
export { TextBuilder } from "./text-builder.js";
export { appendText, mayBeRope, mirrorOf } from "./text-mirror.js";
export { loadInteger, locate, newVector, storeInteger, Vector } from "./vector.js";
