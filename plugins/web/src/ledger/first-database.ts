/** Version 1 of the browser's ledger, which held the whole text as one string. */

import { HEAD, open, result, TABLE } from "./indexed-db.ts";

const [DATABASE, SCRATCH] = ["vldp", "vldp-scratch"];
/** An older page cannot open this version, so it stops instead of starting on an empty ledger. */
const RETIRED = 2;

/** Give its text to `keep`, and then erase it. If this is cut short, it can be done again. */
export async function retire(keep: (text: string | undefined) => Promise<void>): Promise<void> {
  const database = await open(DATABASE);
  const reading = async () => result(database.transaction(TABLE).objectStore(TABLE).get(HEAD));
  const text = await reading().finally(() => database.close());
  if (database.version === RETIRED) return;
  if (text !== null && typeof text !== "string") throw new Error("its record is missing");
  await keep(text ?? undefined);

  // Deleting a database makes Chromium move its log into a table, and rewrite the older tables that
  // held that database. So it takes three deletions to be rid of old values: one to move them out of
  // the log, one to rewrite them away, and one to drop the files that were still open then.
  for (const name of text === null ? [] : [SCRATCH, DATABASE, SCRATCH]) {
    (await open(name)).close();
    await result(indexedDB.deleteDatabase(name));
  }
  (await open(DATABASE, RETIRED)).close();
}
