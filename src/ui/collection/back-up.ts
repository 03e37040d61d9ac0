import type { Job } from '../../base/job.ts';
import { transfer } from '../../base/rpc.ts';
import { safeFileName } from '../../formats/files/names.ts';
import { timeStamp } from '../backups/time-stamp.ts';
import { toasts } from '../kit/toasts.svelte.ts';
import type { Studio } from '../state/connection.svelte.ts';
import { openDownload, saveTo } from '../transfer/save-target.ts';

/** Downloads a zip of every clip's project file, with the classes, the split and the settings. */
export async function backUpCollection(
  job: Job,
  studio: Studio,
  { id, name }: { id: string; name: string },
): Promise<void> {
  const target = await openDownload(`${safeFileName(name)} ${timeStamp()}.zip`);
  const { warnings } = await saveTo(job, target, (sink) =>
    studio.exportCollection(job, id, 'project', transfer(sink, [sink])),
  );
  const detail = [...warnings, 'To restore it, drop it on the home screen.'].join(' ');
  toasts.show({
    tone: warnings.length > 0 ? 'warning' : 'success',
    title: `Backed up as ${target.name}`,
    detail,
    stays: warnings.length > 0,
  });
}
