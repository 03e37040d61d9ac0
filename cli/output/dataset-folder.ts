import { mkdirSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { extensionOf, type OutputFile } from '../../src/base/files.ts';
import { PARTS } from '../../src/formats/datasets/layouts.ts';
import { isFolder, nameOf } from '../input/disk.ts';
import { removeNow } from '../temporary.ts';
import type { OutputJob } from './job.ts';
import { type Facts, JobFolder } from './job-folder.ts';
import { checkFree } from './overwrite.ts';
import { checkWritable, Staging } from './staging.ts';
import { zipFolder } from './zip.ts';

export interface DatasetFolder<Report> {
  clips: JobFolder<Report>;
  readPart(path: string): Promise<string>;
  /** Unless it `isWhole`, a folder stays ready for the same job to add the clips that failed, and no zip is made. */
  finish(shared: Iterable<OutputFile>, isWhole: boolean): Promise<void>;
}

/** One data set in a folder, which fills clip by clip and can be resumed, or in a zip, which appears at the end. */
export async function openDatasetFolder<Report>(job: OutputJob, facts: Facts): Promise<DatasetFolder<Report>> {
  const { out } = job.flags;
  const ending = isFolder(out) ? '' : extensionOf(nameOf(out));
  if (['json', 'xml', 'txt', 'yaml'].includes(ending)) {
    throw new InputError(`A data set with a split is many files, and ${out} is one. Give a folder or a .zip as --out.`);
  }
  if (ending === 'zip') {
    checkWritable(out, 'file');
    checkFree(job);
  }
  const zip = ending === 'zip' ? new Staging(out) : undefined;
  const folder = zip ? join(zip.folder, 'files') : out;
  const clips = await JobFolder.open<Report>(job.into(folder), facts);

  async function finish(shared: Iterable<OutputFile>, isWhole: boolean): Promise<void> {
    await clips.writeShared(async (staged) => {
      for (const { path, data } of shared) {
        mkdirSync(dirname(join(staged, path)), { recursive: true });
        await writeFile(join(staged, path), data instanceof Blob ? data.stream() : data);
      }
    });
    if (!isWhole) return zip?.discard();
    clips.finish();
    removeNow(join(folder, PARTS));
    if (!zip) return;
    const file = join(zip.folder, 'file');
    await zipFolder(folder, file);
    checkFree(job);
    zip.publish(file);
    zip.discard();
  }

  return { clips, readPart: async (path) => readFileSync(join(folder, path), 'utf8'), finish };
}
