import { COMPUTES, type Declaration, LISTS, STAYS_ON_THREAD } from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [
  [COMPUTES, "io.toText"],
  [LISTS, "io.toBytes"],
  // The state of a stream is no Loft storage, so a const one can be read and written.
  [
    STAYS_ON_THREAD,
    `io.hostInput io.stdin io.stdout io.stderr io.failed io.buffer io.chain io.multi io.absolute io.error io.setError
     io.isClosed io.setTimeout io.setLimit io.hasMore io.readLine io.readUntil io.readText io.readToEnd
     io.readCharacter io.readByte io.read io.readBytes io.copy io.write io.flush io.close io.position io.length
     io.setLength io.seek io.contents io.capacity io.reserve stream.open resource.close`,
  ],
];
