import { test } from "uvu";
import * as assert from "uvu/assert";
import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import { SILENT } from "../../lib/engine/entries/tools.js";
import { MemoryFiles } from "../../lib/host/browser/files.js";
import { browserHost } from "../../lib/host/browser/host.js";
import { Mailbox } from "../../lib/host/browser/lanes.js";
import { scratch } from "../support/paths.js";

const node = nodeHost({ ...SILENT, directory: scratch() });

test("files in memory behave as files on disk do", () => {
  const steps = [
    ["writeAt", "a/f", 0, Uint8Array.of(1), true],
    ["makeDirectory", "a/b", false],
    ["makeDirectory", "a/b", true],
    ["makeDirectory", "a", false],
    ["writeAt", "a/b/../f", 0, Uint8Array.of(1, 2, 3), true],
    ["resize", "a/f", 1],
    ["writeAt", "a/f", 2, Uint8Array.of(9), false],
    ["read", "a/f"],
    ["writeAt", "a/f", 6, Uint8Array.of(7), false],
    ["rename", "a", "c"],
    ["list", "c"],
    ["readAt", "c/f", 2, 100],
    ["describe", "c/f"],
    ["remove", "c/f"],
    ["remove", "c/f"],
    ["read", "c/f"],
  ];
  const plain = (result) => (result instanceof Uint8Array ? [...result] : result);
  const replay = (files) => steps.map(([name, ...args]) => plain(files[name](...args)));
  assert.equal(replay(new MemoryFiles()), replay(node.files));
});

test("the browser's hashes are Node's", () => {
  const browser = browserHost({ ...SILENT, builtIns: {} });
  for (const key of [undefined, Uint8Array.of(5)])
    assert.equal([...browser.sha256(Uint8Array.of(1), key)], [...node.sha256(Uint8Array.of(1), key)]);
});

test("a mailbox grows, and keeps order, text and buffers", () => {
  const memory = new SharedArrayBuffer(16, { maxByteLength: 2 ** 20 });
  const [sender, receiver] = [new Mailbox(memory), new Mailbox(memory)];
  const messages = [
    { effects: [{ text: "\xc3\xa9\0".repeat(999) }, null] },
    { refs: Uint8Array.of(1, 2, 3).buffer, wide: Int32Array.of(0, -1, 2).subarray(1) },
    { serial: 3 },
  ];
  sender.send(messages[0]);
  sender.send(messages[1]);
  const first = receiver.receive();
  sender.send(messages[2]);
  assert.equal([first, receiver.receive(), receiver.receive(), receiver.receive()], [...messages, undefined]);
});

test.run();
