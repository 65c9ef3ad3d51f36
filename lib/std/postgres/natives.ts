/** The natives of `use postgres`. */
import type { Vector } from "../../runtime/vector.js";
import { bytesOf, byteVector } from "../common/bytes.js";
import { handlerSlot } from "../common/handler-scope.js";
import { operations, plainNative } from "../common/marshal.js";
import type { Native, Natives } from "../common/native.js";
import { ask } from "../common/remote.js";

/** A transaction that a request's handler begins and leaves open is rolled back, or the next request could commit it. */
function statement(operation: string): Native {
  return plainNative((runtime, [handle, ...rest]) => {
    const answer = ask(runtime, operation, handle, ...rest);
    const scope = handlerSlot(runtime).current;
    if (scope && answer.opensTransaction)
      (scope.cleanups ??= new Map()).set(handle, () => {
        ask(runtime, "postgres/postgres.query", handle, "ROLLBACK", []);
        runtime.host.writeError("warning: a handler left a transaction open, which was rolled back\n");
      });
    else if (!answer.in_transaction) scope?.cleanups?.delete(handle);
    return answer;
  });
}

function encodeBytes(bytes: Vector): string {
  return `\\x${bytesOf(bytes).replace(/./gs, (byte) => byte.charCodeAt(0).toString(16).padStart(2, "0"))}`;
}

/** Both forms in which a server prints a `bytea`. */
function decodeBytes(cell: string): string {
  return cell.startsWith("\\x")
    ? cell.slice(2).replace(/../g, (hex) => String.fromCharCode(Number.parseInt(hex, 16)))
    : cell.replace(/\\(\\|[0-7]{3})/g, (_, code) =>
        code === "\\" ? code : String.fromCharCode(Number.parseInt(code, 8)),
      );
}

export const NATIVES: Natives = {
  ...operations("postgres/postgres", ["connect", "state"]),
  "postgres.query": statement("postgres/postgres.query"),
  "postgres.prepare": statement("postgres/postgres.prepare"),
  "postgres.execute": statement("postgres/postgres.execute"),
  "postgres.reconnect": statement("postgres/postgres.reconnect"),
  "postgres.disconnect": statement("common/resources.close"),
  "postgres.encodeBytes": () => encodeBytes,
  "postgres.decodeBytes":
    ({ result }) =>
    (cell: string) =>
      byteVector(result, decodeBytes(cell)),
};
