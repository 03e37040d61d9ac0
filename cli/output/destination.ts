/** Where `--out` puts the result of each clip. */
import { mkdirSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { extensionOf } from '../../src/base/files.ts';
import { type CocoPart, mergeCoco } from '../../src/formats/datasets/merge-coco.ts';
import type { InputClip } from '../input/clips.ts';
import { isFolder, nameOf } from '../input/disk.ts';
import type { OutputJob } from './job.ts';
import { type Facts, JobFolder } from './job-folder.ts';
import { checkFree } from './overwrite.ts';
import { checkWritable, type Kind, Staging } from './staging.ts';
import { zipFolder } from './zip.ts';

export interface Destination<Report> {
  /** The reports of the clips that an earlier run of the same job finished, by name. */
  finished: ReadonlyMap<string, Report>;
  /** Before the work on a clip. */
  begin?(clip: InputClip): Promise<unknown>;
  /** `produce` writes the clip's result at `path`: as a folder, or else as its one file or a zip. */
  write(clip: InputClip, produce: (path: string, kind: Kind) => Promise<Report>): Promise<Report>;
  /** After the last clip, if none failed. */
  finish(): Promise<void>;
}

/**
 * Throws, before the long work, if `--out` cannot or may not be written. `extension` is set if a clip's result is one
 * file. Otherwise it is a folder of files, or a zip of them.
 */
export async function openDestination<Report>(
  job: OutputJob,
  extension?: string,
  facts?: Facts,
): Promise<Destination<Report>> {
  const { input, flags } = job;
  const ending = isFolder(flags.out) ? '' : extensionOf(nameOf(flags.out));
  if (!input.dataset || (input.clips.length === 1 && ending === extension)) {
    return single(job, extension !== undefined || ending === 'zip' ? 'file' : 'folder');
  }
  if (ending === 'zip' || ending === extension) return combined(job, ending, extension);
  return separate(await JobFolder.open<Report>(job, facts), extension);
}

const resultName = ({ name }: InputClip, extension?: string): string => (extension ? `${name}.${extension}` : name);

function single<Report>(job: OutputJob, kind: Kind): Destination<Report> {
  checkWritable(job.flags.out, kind);
  checkFree(job);
  return {
    finished: new Map(),
    async write(_, produce) {
      const stage = new Staging(job.flags.out);
      try {
        const staged = join(stage.folder, kind);
        const report = await produce(staged, kind);
        checkFree(job);
        stage.publish(staged);
        return report;
      } finally {
        stage.discard();
      }
    },
    finish: async () => {},
  };
}

/** Each clip has a file or folder of its own, which appears as soon as the clip is done. */
function separate<Report>(folder: JobFolder<Report>, extension?: string): Destination<Report> {
  return {
    finished: folder.finished,
    begin: (clip) => folder.keyOf(clip),
    write: (clip, produce) =>
      folder.write(clip, (staged) => {
        mkdirSync(staged);
        return produce(join(staged, resultName(clip, extension)), extension ? 'file' : 'folder');
      }),
    finish: async () => folder.finish(),
  };
}

/** A data set in one zip or one JSON file, which appears when every clip is done. */
function combined<Report>(job: OutputJob, ending: string, extension?: string): Destination<Report> {
  const { out, shard } = job.flags;
  if (ending !== 'zip' && ending !== 'json') {
    throw new InputError(`${out} can hold only one video, and the data set has several. Give a folder as --out.`);
  }
  if (shard && shard.count > 1) {
    throw new InputError(`Shards cannot share the one file ${out}. Give a folder as --out.`);
  }
  checkWritable(out, 'file');
  checkFree(job);
  const stage = new Staging(out);
  const [file, files] = ['file', 'files'].map((name) => join(stage.folder, name));
  mkdirSync(files);
  const parts = new Map<string, string>();
  return {
    finished: new Map(),
    write(clip, produce) {
      const part = join(files, resultName(clip, extension));
      parts.set(clip.name, part);
      return produce(part, extension ? 'file' : 'folder');
    },
    async finish() {
      if (ending === 'zip') await zipFolder(files, file);
      else await writeFile(file, mergeCoco(textsOf(parts), nameOf(job.input.folder ?? out)));
      checkFree(job);
      stage.publish(file);
      stage.discard();
    },
  };
}

function* textsOf(paths: Map<string, string>): Generator<CocoPart> {
  for (const [name, path] of paths) yield { name, text: readFileSync(path, 'utf8') };
}
