/** Node's host, joined to the sources of the built-in libraries. */
import { createNodeHost, type NodeHost, type NodeHostOptions } from "../../host/node/host.js";
import { readBuiltIn } from "../../std/node/sources.js";

export function nodeHost(options: NodeHostOptions): NodeHost {
  return createNodeHost(options, readBuiltIn);
}
