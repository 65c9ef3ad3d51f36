/** The natives of `use net`, which are all operations on the main thread. */
import { decodeText, encodeText } from "../../runtime/text.js";
import { operations, plainNative } from "../common/marshal.js";
import type { Native, Natives } from "../common/native.js";
import { pathFromBase } from "../common/paths.js";
import { ask } from "../common/remote.js";

/** The address of a Unix socket is a path, and starts where the program's other paths do. */
function atAddress(operation: string): Native {
  return plainNative((runtime, [given, isUnix, ...rest]) => {
    const address = given as { host: string };
    // An abstract socket, whose name starts with a NUL, is no file.
    if (isUnix && runtime.settings.pathsStartAt === "program" && !address.host.startsWith("\0"))
      address.host = encodeText(pathFromBase(runtime, decodeText(address.host)));
    return ask(runtime, operation, address, isUnix, ...rest);
  });
}

export const NATIVES: Natives = {
  ...operations("net/net", ["resolve", "parse", "accept", "addresses", "adjust", "bind", "send", "receive"]),
  "net.connect": atAddress("net/net.connect"),
  "net.listen": atAddress("net/net.listen"),
};
