import type { Group } from "../native.js";

export const LIBRARY_GROUPS: readonly Group[] = [];
