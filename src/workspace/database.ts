import { type DBSchema, type IDBPDatabase, type IDBPTransaction, openDB, type StoreNames } from 'idb';
import { MaskreelError } from '../base/errors.ts';
import type { LabelMapRecord, StoredFrame, StoredHistory } from './format-1.ts';
import type {
  DetectionRecord,
  FootageRecord,
  MaskRecord,
  ModelRecord,
  PieceRecord,
  ProjectRecord,
  StoredBlob,
  Tick,
} from './records.ts';

interface Schema extends DBSchema {
  projects: { key: string; value: ProjectRecord };
  footage: { key: string; value: FootageRecord };
  layers: { key: string; value: StoredBlob };
  pieces: { key: [project: string, piece: number]; value: PieceRecord };
  frames: { key: [project: string, frame: number]; value: StoredFrame };
  masks: { key: [project: string, key: Tick]; value: MaskRecord | LabelMapRecord };
  history: { key: [project: string, step: Tick, frame: number]; value: StoredHistory };
  detections: { key: [project: string, frame: number]; value: DetectionRecord };
  /** The tracks of the latest detection, as src/detect/contract.ts describes them. */
  tracks: { key: string; value: object[] };
  models: { key: string; value: ModelRecord<StoredBlob> };
}

export type Database = IDBPDatabase<Schema>;
export type StoreName = StoreNames<Schema>;
export type Transaction = IDBPTransaction<Schema, StoreName[], 'readwrite'>;
type Migration = (database: Database, transaction: IDBPTransaction<Schema, StoreName[], 'versionchange'>) => unknown;

/** Item n turns format n into format n + 1. All that are due run in one transaction. Add to the end only. */
const MIGRATIONS: Migration[] = [
  (database) => {
    for (const name of ['projects', 'footage', 'layers', 'pieces', 'frames', 'masks', 'history', 'models'] as const) {
      database.createObjectStore(name);
    }
  },
  // A mask for each object. Old records are converted as they are read: see format-1.ts.
  () => {},
  (database) => {
    for (const name of ['detections', 'tracks'] as const) database.createObjectStore(name);
  },
];

export const STORAGE_VERSION = MIGRATIONS.length;

export async function openDatabase(name: string, onClosed: (problem: MaskreelError) => void): Promise<Database> {
  try {
    const database: Database = await openDB<Schema>(name, STORAGE_VERSION, {
      async upgrade(upgrading, from, _to, transaction) {
        try {
          for (const migrate of MIGRATIONS.slice(from)) await migrate(upgrading, transaction);
        } catch {
          // Opening then fails, and the old format stays whole.
          transaction.abort();
        }
      },
      blocking(_current, wanted) {
        database.close();
        if (wanted === null) return;
        const message = 'A newer Maskreel was opened in another tab. Your work is saved; reload this tab to carry on.';
        onClosed(new MaskreelError('newer-version', message));
      },
    });
    return database;
  } catch (error) {
    if (!(error instanceof Error) || error.name !== 'VersionError') throw explained(error);
    const newer = await openDB(name);
    newer.close();
    throw new MaskreelError(
      'newer-version',
      `The projects in this browser are stored in format version ${newer.version}, and this Maskreel reads up to ` +
        `version ${STORAGE_VERSION}. They are untouched. Reload to update Maskreel.`,
    );
  }
}

/** Every key that begins with these parts. An array sorts after any number. */
export function keysUnder(...prefix: (string | number)[]): IDBKeyRange {
  return IDBKeyRange.bound(prefix, [...prefix, []]);
}

/** Runs `work` in one transaction, and resolves once that has committed. `work` may await only its own requests. */
export async function transact<T>(
  database: Database,
  stores: StoreName[],
  work: (transaction: Transaction) => Promise<T>,
  durability: IDBTransactionDurability = 'strict',
): Promise<T> {
  const transaction = database.transaction(stores, 'readwrite', { durability });
  const ended = transaction.done.catch(() => {});
  try {
    const result = await work(transaction);
    await transaction.done;
    return result;
  } catch (error) {
    try {
      transaction.abort();
    } catch {
      // It has already aborted itself.
    }
    await ended;
    throw explained(transaction.error ?? error);
  }
}

function explained(error: unknown): unknown {
  if (!(error instanceof Error) || error.name !== 'QuotaExceededError') return error;
  return new MaskreelError(
    'quota',
    'The browser’s storage is full, so the last change was not saved. Everything before it is safe. ' +
      'Delete a project or free some disk space, then try again.',
    { cause: error },
  );
}
