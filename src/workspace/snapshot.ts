/** Reads a project without taking it, so that a backup holds up no edit and no other tab. */
import { InputError } from '../base/errors.ts';
import { type Database, keysUnder } from './database.ts';
import { type LabelMapRecord, upgradeFrame, upgradeProject } from './format-1.ts';
import type { ClipRecord, FrameRecord, MaskRecord, ProjectRecord, Tick } from './records.ts';
import { fromStored } from './stored-blobs.ts';

export interface Snapshot {
  project: ProjectRecord;
  clip: ClipRecord;
  layer?: Blob;
  /** Ascending. */
  frames: FrameRecord[];
  /** One of `frames` with its pixels. The undo history keeps those that were replaced; failing that, the new are given. */
  read(record: FrameRecord): Promise<{ record: FrameRecord; pixels: Map<Tick, MaskRecord | LabelMapRecord> }>;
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
    const stores = database.transaction(['projects', 'frames', 'masks']);
    async function withPixels(record: FrameRecord) {
      const keys = [...new Set(Object.values(record.entries).flatMap(({ key }) => key ?? []))];
      const found = await Promise.all(keys.map((key) => stores.objectStore('masks').get([id, key])));
      return found.every(Boolean) ? { record, pixels: new Map(keys.map((key, i) => [key, found[i]!])) } : undefined;
    }
    const whole = await withPixels(known);
    if (whole) return whole;
    // Carrying on would write a backup that looks whole, and is empty.
    if (!(await stores.objectStore('projects').getKey(id))) throw deleted();
    const newer = await stores.objectStore('frames').get([id, known.frame]);
    return (await withPixels(upgradeFrame(newer ?? { frame: known.frame, entries: {} })))!;
  }

  return {
    project: upgradeProject(project),
    clip: footage.clip,
    layer: layer && fromStored(layer),
    frames: frames.map(upgradeFrame),
    read,
  };
}

function deleted(): InputError {
  return new InputError('That project is no longer in this browser, so it cannot be backed up.');
}
