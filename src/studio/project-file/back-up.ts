/** A project file of any project, open or not. It is written often, so stored masks are copied and not encoded again. */
import type { InputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { zipStream } from '../../formats/files/zip.ts';
import { emptyLabels } from '../../masks/label-map.ts';
import { encodeIndexedPng } from '../../masks/png.ts';
import type { Database } from '../../workspace/database.ts';
import { idsOf, type MaskRecord } from '../../workspace/records.ts';
import { takeSnapshot } from '../../workspace/snapshot.ts';
import type { BackupReport } from '../contract.ts';
import type { StoredModels } from '../tracking/stored-models.ts';
import { filesOf } from './write.ts';

/** Without `large`, the file has neither footage nor added models. If anything fails, `sink` is aborted. */
export async function backUp(
  job: Job,
  database: Database,
  id: string,
  sink: WritableStream<Uint8Array>,
  large?: { footage(): Promise<InputFile[] | undefined>; models: StoredModels },
): Promise<BackupReport> {
  try {
    const { project, clip, layer, ...snapshot } = await takeSnapshot(database, id);
    const footage = (await large?.footage()) ?? [];
    let blank: Uint8Array | undefined;
    const frames = snapshot.frames.map((known) => ({
      frame: known.frame,
      async read() {
        const { record, mask } = await snapshot.read(known);
        const soft: MaskRecord['soft'] = {};
        for (const id of idsOf(mask?.soft ?? {})) if (record.entries[id]?.area) soft[id] = mask!.soft[id];
        return { entries: record.entries, soft, png: mask?.png ?? (blank ??= encodeIndexedPng(emptyLabels(project))) };
      },
    }));
    const files = filesOf(job, { project, clip, layer, footage, frames, models: large?.models });
    await zipStream(files).pipeTo(sink, { signal: job.signal });
    return { modified: project.modified, hasFootage: footage.length > 0 };
  } catch (error) {
    await sink.abort(error).catch(() => {});
    throw error;
  }
}
