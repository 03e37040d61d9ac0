/** A project file of any project, open or not. */
import type { InputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { zipStream } from '../../formats/files/zip-writer.ts';
import type { Database } from '../../workspace/database.ts';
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
    const snapshot = await takeSnapshot(database, id);
    const footage = (await large?.footage()) ?? [];
    await zipStream(filesOf(job, { ...snapshot, footage, models: large?.models })).pipeTo(sink, { signal: job.signal });
    return { modified: snapshot.project.modified, hasFootage: footage.length > 0 };
  } catch (error) {
    await sink.abort(error).catch(() => {});
    throw error;
  }
}
