import { isUtf8 } from "node:buffer";
import pg from "pg";
import { decodeText, encodeText, NULL_TEXT } from "../../../runtime/text.js";
import { describeError, ignore, type Operations, type Resource } from "../../common/node/resources.js";
import { anyEvent } from "../../common/node/waiting.js";
import { connectionAttempts } from "./conninfo.js";

/** Every value stays as the server printed it, so none loses a digit. */
const AS_PRINTED = { getTypeParser: () => encodeText } as pg.CustomTypesConfig;

/** Bytes that are not UTF-8 go as they are, for the server to refuse, instead of being repaired. */
function parameterOf(text: string): string | Buffer | null {
  if (text === NULL_TEXT) return null;
  const bytes = Buffer.from(text, "latin1");
  return isUtf8(bytes) ? bytes.toString() : bytes;
}

/** The protocol would cut a statement off at a NUL. */
function sqlOf(text: string): string {
  if (text.includes("\0")) throw new Error("the statement holds a NUL byte, or a null text");
  return decodeText(text);
}

function resultOf(results: pg.QueryArrayResult | pg.QueryArrayResult[]): object {
  const { fields, rows, rowCount, command } = Array.isArray(results) ? results[results.length - 1] : results;
  const columns = fields.map(({ name }) => encodeText(name));
  return { columns, cells: rows.flat(), row_count: rows.length, affected: rowCount ?? 0, command: command ?? "" };
}

/** It never connects again by itself: the rest of a transaction would then run, and commit, on its own. */
class Database implements Resource {
  static readonly noun = "connection";
  readonly client: pg.Client;
  readonly config: pg.ClientConfig;
  readonly #statements = new Map<string, string>();
  #loss: string | undefined;

  constructor(config: pg.ClientConfig) {
    this.config = config;
    this.client = new pg.Client({ ...config, types: AS_PRINTED });
    this.client.on("error", (error) => (this.#loss ??= describeError(error)));
    this.client.on("end", () => (this.#loss ??= "it was closed"));
  }

  get state(): { is_connected: boolean; in_transaction: boolean } {
    const isConnected = this.#loss === undefined;
    return { is_connected: isConnected, in_transaction: isConnected && this.client.getTransactionStatus() !== "I" };
  }

  /** Also waits until the server is ready again: only then is the state of the transaction known. */
  async #run(send: () => Promise<object>): Promise<object> {
    if (this.#loss !== undefined) return { error: encodeText(`the connection was lost: ${this.#loss}`) };
    const wasOpen = this.state.in_transaction;
    const sent = send();
    const [outcome] = await Promise.all([
      sent.catch((error) => this.#failure(error)),
      anyEvent(this.client, ["drain", "error", "end"]),
    ]);
    const { in_transaction } = this.state;
    return { ...outcome, in_transaction, opensTransaction: in_transaction && !wasOpen };
  }

  #failure(error: unknown): object {
    if (!(error instanceof pg.DatabaseError))
      return { error: encodeText(`the connection was lost: ${describeError(error)}`) };
    return { error: encodeText(error.message), sql_state: error.code, detail: encodeText(error.detail ?? "") };
  }

  /** A statement that cannot even be sent must spoil its transaction, like any other that fails. */
  async attempt(send: () => Promise<object>): Promise<object> {
    try {
      return await this.#run(send);
    } catch (error) {
      if (this.state.in_transaction) await this.#run(() => this.query("SELECT 1/0", []));
      return { error: encodeText(describeError(error)), sql_state: "22023", in_transaction: this.state.in_transaction };
    }
  }

  query(text: string, values: readonly string[], name?: string): Promise<object> {
    return this.client.query({ text, name, values: values.map(parameterOf), rowMode: "array" }).then(resultOf);
  }

  execute(name: string, values: readonly string[]): Promise<object> {
    const text = this.#statements.get(name);
    if (text === undefined) throw new Error(`prepared statement "${name}" does not exist`);
    return this.query(text, values, name);
  }

  /** `pg` by itself prepares a statement only at its first use, too late to report a mistake in it. */
  prepare(name: string, text: string): Promise<object> {
    if (name === "" || text === "") throw new Error("a prepared statement needs a name and a text");
    return new Promise((resolve, reject) => {
      const parsing = {
        name,
        text,
        submit(connection: pg.Connection): void {
          connection.parse({ name, text, types: [] }, true);
          connection.sync();
        },
        handleError: reject,
        handleReadyForQuery: (): void => {
          this.#statements.set(name, text);
          resolve({ command: "PREPARE" });
        },
      };
      this.client.query(parsing);
    });
  }

  /** The server rolls back what is still open. */
  close(): Promise<void> {
    this.#loss ??= "it was closed";
    return this.client.end();
  }
}

async function connect([config, ...others]: pg.ClientConfig[]): Promise<Database> {
  const database = new Database(config);
  try {
    await database.client.connect();
    return database;
  } catch (error) {
    database.close().catch(ignore);
    const isAboutTls = /\bSSL\b/.test(describeError(error)) || (error as pg.DatabaseError).code === "28000";
    if (others.length === 0 || !isAboutTls) throw error;
    return connect(others);
  }
}

function statement<Args extends unknown[]>(
  send: (database: Database, ...args: Args) => Promise<object>,
): Operations[string] {
  return (resources, handle: number, ...args: unknown[]) => {
    const database = resources.get(handle, Database);
    return database.attempt(() => send(database, ...(args as Args)));
  };
}

export const OPERATIONS: Operations = {
  async connect(resources, conninfo: string) {
    const database = await connect(connectionAttempts(decodeText(conninfo)));
    const { host, port, database: name = "", user = "" } = database.client;
    return {
      handle: resources.add(database),
      host: encodeText(host),
      port,
      dbname: encodeText(name),
      user: encodeText(user),
    };
  },
  async reconnect(resources, handle: number) {
    const old = resources.get(handle, Database);
    old.close().catch(ignore);
    resources.replace(handle, await connect([old.config]));
  },
  state: (resources, handle: number) => resources.get(handle, Database).state,
  query: statement((database, sql: string, values: string[]) => database.query(sqlOf(sql), values)),
  prepare: statement((database, name: string, sql: string) => database.prepare(sqlOf(name), sqlOf(sql))),
  execute: statement((database, name: string, values: string[]) => database.execute(sqlOf(name), values)),
};
