/** IndexedDB's requests, as promises. */

export const [TABLE, HEAD] = ["ledger", "text"];

/** A new database holds null under `HEAD`, so that a missing record is known for damage. */
export function open(name: string, version?: number): Promise<IDBDatabase> {
  const request = indexedDB.open(name, version);
  request.onupgradeneeded = ({ oldVersion }) => {
    if (!oldVersion) request.result.createObjectStore(TABLE).put(null, HEAD);
  };
  return result(request);
}

export function result<T>(request: IDBRequest): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
