/** The program's and the lanes' ends of the thread model. */
import { MessageChannel, type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { LaneEnd, LanePool } from "../../par/pool.js";
import type { Host } from "../host.js";
import { callingSide } from "./calls.js";
import { writeFully } from "./descriptors.js";
import { type NodeHostOptions, requireNodeModule } from "./host.js";
import { ThreadInterrupter } from "./interrupter.js";
import { MemoryGauge } from "./memory.js";
import { SharedOutput } from "./output.js";
import { installProbe, Stopper } from "./probe.js";
import { sleepForever } from "./sleep.js";
import type { LaneTask, SupervisorRequest, ThreadData } from "./supervisor.js";

type MakeHost = (options: NodeHostOptions) => Host;

function portsIn(message: SupervisorRequest): MessagePort[] {
  if (message.kind === "lanes") return message.tasks.map(({ port }) => port);
  return message.kind === "calls" ? [message.channel.port] : [];
}

function request(message: SupervisorRequest): void {
  parentPort?.postMessage(message, portsIn(message));
}

/** The main thread ends the process; this one only has to do nothing more. */
function requestEnd(message: SupervisorRequest): never {
  request(message);
  return sleepForever();
}

function collectEverywhere(): void {
  const done = new Int32Array(new SharedArrayBuffer(4));
  request({ kind: "collect", done });
  Atomics.wait(done, 0, 0);
}

function supervisedLanes(alarm: Int32Array): LanePool {
  const ends: LaneEnd[] = [];
  let cores: number | undefined;
  return {
    get cores() {
      cores ??= requireNodeModule<typeof import("node:os")>("node:os").availableParallelism();
      return cores;
    },
    lanes(count) {
      const tasks: LaneTask[] = [];
      while (ends.length < count) {
        const { port1, port2 } = new MessageChannel();
        const doorbell = new Int32Array(new SharedArrayBuffer(8));
        tasks.push({ port: port2, doorbell, alarm });
        ends.push(laneEnd({ port: port1, doorbell, alarm }));
      }
      if (tasks.length > 0) request({ kind: "lanes", tasks });
      return ends.slice(0, count);
    },
  };
}

export function laneEnd({ port, doorbell }: LaneTask): LaneEnd {
  return { doorbell, send: (message) => port.postMessage(message), receive: () => receiveMessageOnPort(port)?.message };
}

export interface ProgramThread<Task> {
  readonly task: Task;
  /** A host that writes to the process's own streams and has lanes. */
  host(directory?: string): Host;
  exit(code: number): never;
}

export function joinSupervisor<Task>(makeHost: MakeHost): ProgramThread<Task> {
  const { task, output: memory, pulse, alarm, limitsMemory } = workerData as ThreadData<Task>;
  const output = new SharedOutput((code) => requestEnd({ kind: "brokenOutput", code }), memory);
  const lanes = supervisedLanes(alarm);
  const interrupter = new ThreadInterrupter(alarm);
  const calls = callingSide(
    (channel) => request({ kind: "calls", channel }),
    () => output.flush(),
  );
  const stopper = new Stopper();
  const gauge = limitsMemory ? new MemoryGauge(collectEverywhere) : undefined;
  installProbe({
    stop: stopper.stop,
    held: stopper.held,
    givesUp: interrupter.givesUp,
    memory: (collects) => gauge?.used(collects) ?? 0,
  });
  const write = (bytes: string): void => {
    if (stopper.final) stopper.final.output += bytes;
    else output.write(bytes);
  };
  const writeError = (message: string): void => {
    if (stopper.final) stopper.final.errors += message;
    else {
      output.flush();
      writeFully(2, Buffer.from(message));
    }
  };
  const shared = {
    write,
    writeError,
    lanes,
    interrupter,
    pulse,
    onStop: stopper.onStop,
    hasRoomFor: gauge?.hasRoomFor,
    ...calls,
  };
  return {
    task,
    host: (directory) => makeHost({ ...shared, directory }),
    exit(code) {
      output.flush();
      return requestEnd({ kind: "exit", code });
    },
  };
}

/** Makes a lane's host for each program. What it prints is sent to the program's thread, so it needs no output. */
export function laneHosts(makeHost: MakeHost, { alarm }: LaneTask): (directory: string) => Host {
  const interrupter = new ThreadInterrupter(alarm);
  const writeError = (message: string): unknown => writeFully(2, Buffer.from(message));
  return (directory) => {
    const gauge = new MemoryGauge();
    const { held, onStop } = new Stopper();
    installProbe({ held, givesUp: interrupter.givesUp, memory: gauge.used });
    const { hasRoomFor } = gauge;
    return makeHost({ write: () => undefined, writeError, directory, isLane: true, interrupter, onStop, hasRoomFor });
  };
}
