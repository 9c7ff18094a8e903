/**
 * The ledger's text in a file, which any number of processes may share, and any may be killed.
 *
 * Node has no lock that ends with its process, and a process id means nothing in another container
 * or after a restart. So nothing here asks whether a holder is alive. A process makes a folder of its
 * own, its *claim*, and holds the ledger if it then finds no other. It writes only by renaming a file
 * out of that folder. A claim that stays too long is removed by whoever is waiting, and should its
 * owner wake up after all, its rename fails.
 */

import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { randomIndex } from "../random.ts";
import type { Store } from "./store.ts";

const LONGEST_PAUSE_MS = 20;
/** A UUID. Nothing by another name is waited for, or removed. */
const CLAIM = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/**
 * For Node: a file that only its owner can read. A process that has held it for `lockSeconds`, as
 * one that was killed has, loses it.
 */
export function fileStore(path: string, lockSeconds = 10): Store {
  const [claims, lock] = [`${path}.claims`, `${path}.lock`];
  return {
    async update(change) {
      const firstSeen = new Map<string, number>();
      function isOverdue(name: string): boolean {
        const since = firstSeen.get(name) ?? performance.now();
        firstSeen.set(name, since);
        return performance.now() - since > 1000 * lockSeconds;
      }

      fs.mkdirSync(claims, { recursive: true, mode: 0o700 });
      for (; ; await sleep(1 + randomIndex(LONGEST_PAUSE_MS))) {
        const own = randomUUID();
        const claim = join(claims, own);
        fs.mkdirSync(claim);
        try {
          const rivals = fs.readdirSync(claims).filter((name) => name !== own && CLAIM.test(name));
          for (const name of rivals.filter(isOverdue)) remove(join(claims, name));
          if (rivals.length) continue;
          if (rewrite(path, lock, claim, change)) return;
          if (isOverdue(lock)) {
            throw new Error(`it is locked; if no other program is answering, remove ${lock}`);
          }
        } finally {
          remove(claim);
        }
      }
    },
  };
}

/**
 * Returns false if vldp 0.2.0 holds the ledger. That knows no claims, and makes `lock` as a folder.
 * A file of that name keeps it out.
 */
function rewrite(
  path: string,
  lock: string,
  claim: string,
  change: (text: string | undefined) => string,
): boolean {
  const wasLeft = fs.existsSync(lock);
  if (!unless(["EISDIR"], () => fs.writeFileSync(lock, "") ?? true)) return false;
  try {
    // The last holder may have stopped before its text was durable.
    if (wasLeft) flushFolder(dirname(path));
    // The draft of a killed vldp 0.2.0 may hold a true answer. It goes when the claim does.
    unless(["ENOENT"], () => fs.renameSync(`${path}.new`, join(claim, "old draft")));
    const stored = unless(["ENOENT"], () => fs.readFileSync(path, "utf8"));
    const text = change(stored);
    if (text !== stored) {
      const draft = join(claim, "draft");
      fs.writeFileSync(draft, text, { mode: 0o600 });
      flush(draft, "r+");
      fs.renameSync(draft, path);
      flushFolder(dirname(path));
    }
    return true;
  } finally {
    unlock(lock, claim);
  }
}

/** By way of `claim`, so that a process that has lost the ledger leaves the next holder's lock. */
function unlock(lock: string, claim: string): void {
  if (!unless(["ENOENT"], () => fs.renameSync(lock, join(claim, "lock")) ?? true)) {
    throw new Error("this program was held up, and another has taken it over; try again");
  }
}

/** Another may be removing it too, or its owner writing in it. It then stands a little longer. */
function remove(claim: string): void {
  unless(["ENOTEMPTY", "ENOENT"], () => fs.rmSync(claim, { recursive: true, force: true }));
}

function flushFolder(path: string): void {
  if (process.platform !== "win32") flush(path, "r");
}

function flush(path: string, flags: string): void {
  const descriptor = fs.openSync(path, flags);
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function unless<T>(codes: string[], action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (codes.includes(Object(error).code)) return undefined;
    throw error;
  }
}
