/** The copy of the footage. It is written in pieces, so that edits are never stuck behind gigabytes. */
import type { InputFile } from '../base/files.ts';
import { type Database, keysUnder, transact } from './database.ts';
import type { FootageRecord, PieceRecord } from './records.ts';
import { fromStored, toStored } from './stored-blobs.ts';

const PIECE_BYTES = 16 * 2 ** 20;
const PIECES_AT_ONCE = 200;

/** Replaces the stored copy. If it fails or is stopped, the pieces go and the footage stays marked unsaved. */
export async function saveSource(database: Database, id: string, files: InputFile[], signal: AbortSignal) {
  const listing = files.map(({ path, size }) => ({ path, size }));
  await mark(database, id, { files: listing, saved: false });
  try {
    let next = 0;
    for await (const batch of batchesOf(database, files)) {
      signal.throwIfAborted();
      await transact(database, ['pieces'], (transaction) =>
        Promise.all(batch.map((piece) => transaction.objectStore('pieces').put(piece, [id, next++]))),
      );
    }
    await mark(database, id, { saved: true });
  } catch (error) {
    await database.delete('pieces', keysUnder(id));
    throw error;
  }
}

/** Undefined unless every byte is there. */
export async function loadSource(database: Database, id: string): Promise<InputFile[] | undefined> {
  const footage = await database.get('footage', id);
  if (!footage?.saved) return undefined;
  const parts = footage.files.map((): Blob[] => []);
  for (const { file, blob } of await database.getAll('pieces', keysUnder(id))) parts[file].push(fromStored(blob));
  const whole = footage.files.every(({ size }, file) => parts[file].reduce((sum, part) => sum + part.size, 0) === size);
  if (!whole) return undefined;
  return footage.files.map(({ path, size }, file) => ({
    path,
    size,
    blob: () => Promise.resolve(parts[file].length === 1 ? parts[file][0] : new Blob(parts[file])),
  }));
}

async function* batchesOf(database: Database, files: InputFile[]): AsyncGenerator<PieceRecord[]> {
  let batch: PieceRecord[] = [];
  let bytes = 0;
  for (const [file, input] of files.entries()) {
    const whole = await input.blob();
    for (let start = 0; start < whole.size; start += PIECE_BYTES) {
      // The bytes are read here, because a browser may store a File as a link to the original, which can move.
      const blob = new Blob([await whole.slice(start, start + PIECE_BYTES).arrayBuffer()]);
      batch.push({ file, blob: await toStored(database, blob) });
      bytes += blob.size;
      if (bytes < PIECE_BYTES && batch.length < PIECES_AT_ONCE) continue;
      yield batch;
      batch = [];
      bytes = 0;
    }
  }
  yield batch;
}

function mark(database: Database, id: string, changes: Partial<FootageRecord> & { saved: boolean }): Promise<void> {
  return transact(database, ['footage', 'pieces'], async (transaction) => {
    const store = transaction.objectStore('footage');
    const footage = await store.get(id);
    if (!footage) throw new DOMException('The project was deleted.', 'AbortError');
    if (!changes.saved) await transaction.objectStore('pieces').delete(keysUnder(id));
    await store.put({ ...footage, ...changes }, id);
  });
}
