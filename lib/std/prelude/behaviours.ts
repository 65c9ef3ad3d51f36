import {
  ASKS_OUTSIDE,
  COMPUTES,
  changesFirst,
  type Declaration,
  LISTS,
  REPORTS,
  STAYS_ON_THREAD,
} from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [
  [
    COMPUTES,
    `exit text.fromBytes text.sliceCharacters text.hasAt text.trim text.replace text.lower text.upper text.join
     json.print json.printPretty json.indent file.separator file.isAllowed`,
  ],
  [LISTS, "text.split text.splitAtText file.splitLines"],
  [changesFirst("content"), "vector.sort vector.reverse"],
  [changesFirst("tail"), "vector.rotate"],
  [REPORTS, "printError"],
  [{ ...COMPUTES, state: "leavesErrors" }, "json.parse json.parseExactly"],
  [{ ...COMPUTES, state: "asksErrors" }, "json.errors"],
  [{ ...COMPUTES, state: "asksErrors", operands: [{ reads: "notes" }] }, "parse.errorList"],
  [
    ASKS_OUTSIDE,
    `time.now time.ticks env.arguments env.variable env.variableOrNull env.names env.directory env.home
     env.executable env.executableDirectory env.sourceDirectory env.temporaryDirectory env.cacheDirectory env.date
     file.format file.size file.isLink file.modified file.content file.lines file.list file.text file.bytes
     file.names`,
  ],
  [
    STAYS_ON_THREAD,
    `file.delete file.move file.makeDirectory file.resize file.sync file.write file.writeBytes file.remove
     file.rename file.addDirectory file.removeDirectory trace.frames`,
  ],
  [changesFirst("content", STAYS_ON_THREAD), "file.writeValue file.readValue"],
];
