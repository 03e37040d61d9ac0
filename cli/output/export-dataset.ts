/**
 * Writes all clips as one data set. `placeClips`, `exportPart` and `datasetFiles` make every file, as they do for
 * `exportCollection`. Only the loop is apart: a collection has all its clips in the browser's storage, while a batch
 * holds one at a time, and puts each on disk with a receipt, so that a data set of any size fits and a killed run resumes.
 */
import { InputError } from '../../src/base/errors.ts';
import type { FrameRange, Size } from '../../src/base/geometry.ts';
import { datasetFiles, placeClips } from '../../src/formats/datasets/layouts.ts';
import { isForTraining, needsMasks } from '../../src/formats/datasets/purposes.ts';
import { DEFAULT_VALIDATION } from '../../src/formats/datasets/split.ts';
import { warningsOf } from '../../src/formats/datasets/warnings.ts';
import type { PartReport } from '../../src/studio/collections/contract.ts';
import type { ExportFormat } from '../../src/studio/contract.ts';
import { runBatch } from './batch.ts';
import { downloadPart } from '../browser/download.ts';
import { type DatasetFlags, RunClasses } from '../flags/dataset-flags.ts';
import { type ExportFlags, exportRequest } from '../flags/export-flags.ts';
import { warnOfUnanswered } from '../flags/other-shots.ts';
import type { InputClip } from '../input/clips.ts';
import { nameOf } from '../input/disk.ts';
import type { SharedOptions } from '../flags/options.ts';
import { openDatasetFolder } from './dataset-folder.ts';
import type { OutputJob } from './job.ts';
import { counted, warn } from '../terminal.ts';
import type { Workbench } from '../workbench.ts';

export interface ClipReport extends Size {
  name: string;
  /** How many it covers, with those that are left out as unsegmented. */
  frames: number;
  /** How many of those are in the result. */
  written: number;
  objects: number;
  /** How many frames had no mask. Training data leaves them out. */
  unsegmented: number;
  /** The shots, if any, in which an object has no reference, and was not said to be absent. */
  unanswered?: FrameRange[];
  split?: string;
}

export interface Written {
  results: ClipReport[];
  skipped: string[];
  /** In the order of their ids. */
  classes?: string[];
}

export async function exportDataset(
  bench: Workbench,
  job: OutputJob,
  format: ExportFormat,
  options: SharedOptions & ExportFlags & DatasetFlags,
  makeMasks: (clip: InputClip) => Promise<void>,
): Promise<Written> {
  const { input } = job;
  const { val = DEFAULT_VALIDATION, every = 1, classFromId, shard } = options;
  if (!isForTraining(format)) throw new InputError(`--val is for training data, which the format ${format.id} is not.`);
  if (shard && shard.count > 1) {
    throw new InputError(
      'Shards cannot share one split. Segment in shards to --format masks, then convert the result.',
    );
  }
  const classes = await RunClasses.read(input, options);
  const chosen = input.clips.map(({ name, split }) => ({
    name,
    split: classes.description.clips.get(name)?.split ?? split,
  }));
  if (chosen.some(({ split }) => split)) warn('Clips that the data set puts in a split stay there.');
  const clips = placeClips(chosen, val);
  const placeOf = (clip: InputClip) => clips[input.clips.indexOf(clip)];
  const folder = await openDatasetFolder<PartReport>(job, {
    shared: classes.listed,
    of: (clip) => [placeOf(clip), classes.categoriesOf(clip.name)],
  });
  const parts = new Map(input.clips.map(({ name }) => [name, folder.clips.finished.get(name)]));
  for (const [name, part] of parts) if (part) classes.grow(part.classes, name);

  async function finish(isWhole: boolean): Promise<void> {
    const written = [...parts.values()].flatMap((part) => part ?? []);
    if (written.length === 0) return;
    const name = input.folder === undefined ? clips[0].name : nameOf(input.folder);
    const { settings } = classes.description.dataset ?? {};
    const dataset = {
      name,
      format: format.id,
      every,
      classes: classes.all,
      settings,
      clips: written.map(({ clip }) => clip),
    };
    await folder.finish(datasetFiles(format, dataset, folder.readPart), isWhole);
    const guessed = new Set(written.flatMap((part) => part.guessed));
    for (const warning of warningsOf(dataset, guessed, val > 0)) warn(warning);
  }

  const destination = {
    finished: folder.clips.finished,
    begin: (clip: InputClip) => folder.clips.keyOf(clip),
    finish: async () => {},
  };
  const batch = await runBatch({ bench, input, destination }, async (clip, footage): Promise<ClipReport> => {
    const { app } = bench;
    const place = placeOf(clip);
    if (options.frames) await app.project('configure', { trim: options.frames });
    await makeMasks(clip);
    await classes.describe(app, clip.name);
    const request = {
      ...exportRequest(options),
      every,
      clip: place,
      classes: classes.all,
      listed: classes.listed,
      classFromId,
      classless: classes.description.dataset?.clips.find(({ name }) => name === clip.name)?.classless,
    };
    const part = await folder.clips.write(clip, (path) => downloadPart(app, format.id, path, request));
    parts.set(clip.name, part);
    classes.grow(part.classes, clip.name);
    const { unsegmented, unanswered, clip: written } = part;
    if (unsegmented > 0) warn(`${clip.name}: left out ${counted(unsegmented, 'frame')} with no mask.`);
    if (unanswered) warnOfUnanswered(clip.name, unanswered, needsMasks(format) ? 'were left out' : 'were written');
    const { width, height } = (options.storedSize && footage.storedSize) || footage;
    const objects = Object.keys(written.objects).length;
    return {
      name: clip.name,
      frames: written.frames + unsegmented,
      written: written.frames,
      objects,
      width,
      height,
      unsegmented,
      unanswered,
      split: place.split,
    };
  }).catch(async (error: unknown) => {
    if (error instanceof InputError) await finish(false);
    throw error;
  });
  await finish(true);
  return { ...batch, classes: classes.all.map(({ name }) => name) };
}
