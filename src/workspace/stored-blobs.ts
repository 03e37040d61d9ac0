/** WebKit's private windows cannot store a Blob. There its bytes are stored, and everywhere both forms are read. */
import type { Database } from './database.ts';
import type { StoredBlob } from './records.ts';

const verdicts = new WeakMap<Database, Promise<boolean>>();

/** Call it before the transaction that stores the result. */
export async function toStored(database: Database, blob: Blob): Promise<StoredBlob> {
  if (!verdicts.has(database)) verdicts.set(database, takesBlobs(database));
  if (await verdicts.get(database)) return blob;
  return { bytes: await blob.arrayBuffer(), size: blob.size, type: blob.type };
}

export function fromStored(stored: StoredBlob): Blob {
  return stored instanceof Blob ? stored : new Blob([stored.bytes], { type: stored.type });
}

/** Tries one, and takes it back. */
async function takesBlobs(database: Database): Promise<boolean> {
  const transaction = database.transaction('layers', 'readwrite');
  transaction.done.catch(() => {});
  try {
    await transaction.store.put(new Blob(['trial']), '');
    transaction.abort();
    return true;
  } catch (error) {
    // Full storage says nothing about Blobs.
    return error instanceof Error && error.name === 'QuotaExceededError';
  }
}
