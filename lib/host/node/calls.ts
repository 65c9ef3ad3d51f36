/** Lets a thread that never yields use Node's asynchronous I/O: it asks the main thread, and sleeps until the answer. */
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { Host } from "../host.js";

export interface CallChannel {
  readonly port: MessagePort;
  /** [0] counts the answers. */
  readonly answers: Int32Array;
}

export interface CallRequest {
  readonly service: string;
  readonly request: unknown;
  readonly wantsAnswer: boolean;
}

/** A service that throws has a bug; what a program should expect to go wrong is part of `value`. */
export type CallAnswer = { readonly value: unknown } | { readonly bug: string };

/** `connect` hands the far end of the channel to whoever serves it, at the first call. */
export function callingSide(
  connect: (channel: CallChannel) => void,
  beforeWaiting: () => void,
): Required<Pick<Host, "call" | "post">> {
  let own: CallChannel | undefined;
  const send = (message: CallRequest): CallChannel => {
    if (!own) {
      const { port1, port2 } = new MessageChannel();
      own = { port: port1, answers: new Int32Array(new SharedArrayBuffer(4)) };
      connect({ port: port2, answers: own.answers });
    }
    own.port.postMessage(message);
    return own;
  };
  return {
    post: (service, request) => void send({ service, request, wantsAnswer: false }),
    call(service, request) {
      beforeWaiting();
      const { port, answers } = send({ service, request, wantsAnswer: true });
      for (;;) {
        const count = Atomics.load(answers, 0);
        const answer = receiveMessageOnPort(port)?.message as CallAnswer | undefined;
        if (answer && "bug" in answer) throw Object.assign(new Error(answer.bug.split("\n")[0]), { stack: answer.bug });
        if (answer) return answer.value;
        Atomics.wait(answers, 0, count);
      }
    },
  };
}
