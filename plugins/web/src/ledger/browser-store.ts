/**
 * The ledger's text in IndexedDB, a record for each line, so that a step writes only what it changed.
 *
 * Each line is a `Blob`, which Chromium keeps in a file of its own and deletes once it is replaced.
 * A string would go into the database's log, and stay readable there long after.
 */

import { randomIndex } from "../random.ts";
import { retire } from "./first-database.ts";
import { HEAD, open, result, TABLE } from "./indexed-db.ts";
import type { Store } from "./store.ts";

/** Of the database, and of the lock. */
const NAME = "vldp-ledger";
const LOCK_MS = 60_000;
const STRICT = { durability: "strict" } as const;

interface Head {
  /** Drawn afresh for each change. */
  readonly revision: number;
  readonly count: number;
}

/** What this tab last read or wrote. */
let known: { revision: number; lines: string[] } | undefined;
let isMigrated = false;

/** IndexedDB under a Web Lock, shared by all the tabs of an origin. */
export const browserStore: Store = {
  async update(change) {
    await navigator.locks.request(NAME, { signal: AbortSignal.timeout(LOCK_MS) }, async () => {
      const database = await open(NAME, 1);
      try {
        let lines = await read(database);
        if (!isMigrated) {
          await retire(async (text) => {
            if (text !== undefined && !lines.length) lines = await write(database, lines, text);
          });
          isMigrated = true;
        }
        const stored = lines.length ? lines.join("\n") : undefined;
        const text = change(stored);
        if (text !== stored) await write(database, lines, text);
      } finally {
        database.close();
      }
    });
  },
};

/** There are no lines only if nothing was ever written. */
async function read(database: IDBDatabase): Promise<string[]> {
  const transaction = database.transaction(TABLE, "readonly", STRICT);
  // After a power cut, such a browser could forget a report and answer its pledge a second time.
  if (transaction.durability !== "strict") {
    throw new Error("this browser cannot promise that it has saved something; update it");
  }
  const table = transaction.objectStore(TABLE);
  const head = await result<Head | null | undefined>(table.get(HEAD));
  if (head === null) return [];
  if (!head) throw new Error("its record is missing");
  if (known?.revision !== head.revision) {
    const records = await result<(Blob | string)[]>(table.getAll(IDBKeyRange.upperBound(Infinity)));
    if (records.length !== head.count) throw new Error("a record is missing");
    const lines = records.map((record) => (typeof record === "string" ? record : record.text()));
    known = { revision: head.revision, lines: await Promise.all(lines) };
  }
  return known.lines;
}

async function write(database: IDBDatabase, old: string[], text: string): Promise<string[]> {
  const lines = text.split("\n");
  const head: Head = { revision: randomIndex(2 ** 53), count: lines.length };
  const commit = (wrap: (line: string) => Blob | string) =>
    new Promise((resolve, reject) => {
      const transaction = database.transaction(TABLE, "readwrite", STRICT);
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
      const table = transaction.objectStore(TABLE);
      try {
        lines.forEach((line, index) => {
          if (line !== old[index]) table.put(wrap(line), index);
        });
        if (old.length > lines.length) table.delete(IDBKeyRange.bound(lines.length, Infinity));
        table.put(head, HEAD);
      } catch (error) {
        reject(error);
        transaction.abort();
      }
    });
  await commit((line) => new Blob([line])).catch((error: unknown) => {
    // Safari's private windows, whose storage is in memory, refuse blobs in these ways.
    if (!/^(Unknown|DataClone)Error$/.test(Object(error).name)) throw error;
    return commit(String);
  });
  known = { revision: head.revision, lines };
  return lines;
}
