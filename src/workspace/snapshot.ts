/** Reads a project without taking it, so that a backup holds up no edit and no other tab. */
import { InputError } from '../base/errors.ts';
import { type Database, keysUnder } from './database.ts';
import type { ClipRecord, FrameRecord, MaskRecord, ProjectRecord } from './records.ts';
import { fromStored } from './stored-blobs.ts';

export interface Snapshot {
  project: ProjectRecord;
  clip: ClipRecord;
  layer?: Blob;
  /** Ascending. */
  frames: FrameRecord[];
  /** One of `frames` with its mask. The undo history keeps a mask that was replaced; failing that, the new is given. */
  read(record: FrameRecord): Promise<{ record: FrameRecord; mask?: MaskRecord }>;
}

export async function takeSnapshot(database: Database, id: string): Promise<Snapshot> {
  const transaction = database.transaction(['projects', 'footage', 'layers', 'frames']);
  const [project, footage, layer, frames] = await Promise.all([
    transaction.objectStore('projects').get(id),
    transaction.objectStore('footage').get(id),
    transaction.objectStore('layers').get(id),
    transaction.objectStore('frames').getAll(keysUnder(id)),
  ]);
  if (!project || !footage) throw deleted();

  async function read(known: FrameRecord): ReturnType<Snapshot['read']> {
    if (!known.mask) return { record: known };
    const stores = database.transaction(['projects', 'frames', 'masks']);
    const mask = await stores.objectStore('masks').get([id, known.mask.key]);
    if (mask) return { record: known, mask };
    // Carrying on would write a backup that looks whole, and is empty.
    if (!(await stores.objectStore('projects').getKey(id))) throw deleted();
    const record = (await stores.objectStore('frames').get([id, known.frame])) ?? { frame: known.frame, entries: {} };
    return { record, mask: record.mask && (await stores.objectStore('masks').get([id, record.mask.key])) };
  }

  return { project, clip: footage.clip, layer: layer && fromStored(layer), frames, read };
}

function deleted(): InputError {
  return new InputError('That project is no longer in this browser, so it cannot be backed up.');
}
