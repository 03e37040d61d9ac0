/** What is known of each project's backups. It has a database of its own, so projects keep their format. */
import { type IDBPDatabase, openDB } from 'idb';

export interface BackupRecord {
  /** The latest backup: when it was made, and the project's `modified` then. */
  last?: { time: number; modified: number; hasFootage?: boolean };
  /** The file on disk that is kept up to date, and the project's `modified` when that was last done. */
  tie?: { file: FileSystemFileHandle; folder: string; modified?: number };
}

const STORE = 'projects';
let opened: Promise<IDBPDatabase> | undefined;

function database(): Promise<IDBPDatabase> {
  return (opened ??= openDB('maskreel-backups', 1, { upgrade: (created) => created.createObjectStore(STORE) }));
}

export async function loadRecord(id: string): Promise<BackupRecord> {
  return ((await (await database()).get(STORE, id)) as BackupRecord | undefined) ?? {};
}

/** Reads and writes in one transaction, because other tabs change records too. */
export async function changeRecord(id: string, change: (record: BackupRecord) => BackupRecord): Promise<BackupRecord> {
  const { store, done } = (await database()).transaction(STORE, 'readwrite');
  const record = change(((await store.get(id)) as BackupRecord | undefined) ?? {});
  await Promise.all([record.last || record.tie ? store.put(record, id) : store.delete(id), done]);
  return record;
}
