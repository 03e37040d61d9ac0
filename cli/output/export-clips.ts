/** What `segment` and `convert` share: open each clip, give it masks, and write it in a format. */
import { type Command, Option } from 'commander';
import { InputError } from '../../src/base/errors.ts';
import type { FrameRange } from '../../src/base/geometry.ts';
import { EXPORTERS } from '../../src/formats/index.ts';
import { extensionOf } from '../../src/base/files.ts';
import type { ObjectClass } from '../../src/formats/datasets/classes.ts';
import { DATASET_EXPORTERS } from '../../src/formats/datasets/formats.ts';
import { isLabelFormat } from '../../src/formats/datasets/purposes.ts';
import { PARTIAL_PROJECT } from '../../src/studio/exporting/contract.ts';
import { listSome } from '../../src/formats/reading/wording.ts';
import type { ExportFormat } from '../../src/studio/contract.ts';
import { runBatch } from './batch.ts';
import { type DatasetFlags, RunClasses, withDatasetFlags } from '../flags/dataset-flags.ts';
import { type ClipReport, exportDataset, type Written } from './export-dataset.ts';
import { type ExportFlags, exportRequest, withExportFlags } from '../flags/export-flags.ts';
import { checkLooks, exportWithLooks } from '../flags/export-looks.ts';
import { warnOfUnanswered } from '../flags/other-shots.ts';
import type { InputClip, Input } from '../input/clips.ts';
import { type ReadingFlags, withReadingFlags } from '../input/reading-flags.ts';
import { INPUT_HELP, masksOption, overwriteOption, type SharedOptions } from '../flags/options.ts';
import { type OutputFlags, OutputJob } from './job.ts';
import { openDestination } from './destination.ts';
import { counted, warn } from '../terminal.ts';
import type { Workbench } from '../workbench.ts';

export interface ExportCommandOptions extends SharedOptions, ReadingFlags, ExportFlags, DatasetFlags, OutputFlags {
  masks?: string;
  format: string;
  /** Set if the run finds its own objects, so that a video needs no mask. */
  find?: string[];
}

/** The counts are totals over what this run wrote, and the size and `unanswered` are those of its first clip. */
export interface ExportSummary extends Omit<ClipReport, 'name' | 'split'> {
  sequences: ClipReport[];
  skipped: string[];
  /** In the order of their ids, if the clips share a list. */
  classes?: string[];
}

const VIDEO_FORMATS = 'overlay-video, transparent-video, matte-video, prores, composite-video, redacted-video';
const FORMAT_HELP = `${[...EXPORTERS, ...DATASET_EXPORTERS].map(({ id }) => id).join(', ')}, ${VIDEO_FORMATS} or project`;

/** These formats are of use before anything is marked. */
export const MASKS_OPTIONAL = ['frames', 'project', 'xmem'];

const isYolo = ({ id }: ExportFormat): boolean => id === 'yolo' || id === 'yolo-boxes';

export function withExportOptions(command: Command): Command {
  command
    .argument('<input>', INPUT_HELP)
    .addOption(masksOption())
    .requiredOption('--out <path>', 'a folder or a .zip; for a format that is one file, that file')
    .addOption(overwriteOption())
    .addOption(new Option('--format <name>', FORMAT_HELP).default('masks'));
  return withDatasetFlags(withExportFlags(withReadingFlags(command)));
}

export async function exportClips(
  command: string,
  bench: Workbench,
  given: Input,
  options: ExportCommandOptions,
  makeMasks: (clip: InputClip) => Promise<void>,
): Promise<ExportSummary> {
  const wholes = DATASET_EXPORTERS.map((one): ExportFormat => ({ ...one, purposes: ['training'] }));
  const formats = [...(await bench.app.api('listFormats')), ...wholes];
  const format = formats.find(({ id }) => id === options.format);
  if (!format) {
    const known = formats.map(({ id }) => id).join(', ');
    throw new InputError(`There is no format called ${options.format}. The formats are: ${known}.`);
  }
  if (format.id === 'project') checkWholeProject(options);
  const input = MASKS_OPTIONAL.includes(format.id) || options.find ? given : withoutUnmarked(given);
  // YOLO has no place for a second clip but a data set.
  const isWhole = options.val !== undefined || wholes.includes(format) || (input.dataset && isYolo(format));
  const write = isWhole ? exportDataset : exportEach;
  const { results, skipped, classes } = await write(
    bench,
    new OutputJob(command, input, options),
    format,
    options,
    makeMasks,
  );

  const total = (field: 'frames' | 'written' | 'objects' | 'unsegmented') =>
    results.reduce((sum, clip) => sum + clip[field], 0);
  const { width = 0, height = 0, unanswered } = results.at(0) ?? {};
  const totals = {
    frames: total('frames'),
    written: total('written'),
    objects: total('objects'),
    unsegmented: total('unsegmented'),
  };
  return { ...totals, width, height, unanswered, sequences: results, skipped, classes };
}

/** Each clip has its own file or folder, unless `--out` joins them. */
async function exportEach(
  bench: Workbench,
  job: OutputJob,
  format: ExportFormat,
  options: ExportCommandOptions,
  makeMasks: (clip: InputClip) => Promise<void>,
): Promise<Written> {
  const { app } = bench;
  const { input } = job;
  await checkLooks(app, format, options);
  if (format.id === 'sa-v' && input.clips.length > 1 && extensionOf(options.out) === 'json') {
    throw new InputError(`An SA-V file holds one video, and the data set has several. Give a folder as --out.`);
  }
  const classes = await RunClasses.readIfAny(input, options, format);
  const destination = await openDestination<{
    unsegmented: number;
    unanswered?: FrameRange[];
    classes?: ObjectClass[];
  }>(job, format.extension, {
    shared: classes?.listed,
    of: ({ name }) => classes?.categoriesOf(name),
  });
  for (const [name, earlier] of destination.finished) classes?.grow(earlier.classes ?? [], name);

  const { every = 1, shard } = options;
  const done = await runBatch({ bench, input, destination, shard }, async (clip, footage): Promise<ClipReport> => {
    const { width, height } = (options.storedSize && footage.storedSize) || footage;
    if (options.frames) await app.project('configure', { trim: options.frames });
    const { first, last } = (await app.project('settings')).trim ?? { first: 0, last: footage.frameCount - 1 };
    const frames = Math.ceil((last - first + 1) / every);
    await makeMasks(clip);
    await classes?.apply(app, clip.name);
    const request = { ...exportRequest(options), every: options.every, classes: classes?.all };
    const objects = (options.objects ?? (await app.project('objects'))).length;
    const { unsegmented, unanswered } = await destination.write(clip, async (path, kind) => {
      const report = await exportWithLooks(app, format.id, path, kind, request, options);
      if (report.stale.length > 0 && !MASKS_OPTIONAL.includes(format.id)) {
        const stale = counted(report.stale.length, 'frame');
        warn(`${clip.name}: ${stale} had stale masks, tracked before the last correction. Use segment to renew them.`);
      }
      return { unsegmented: report.unsegmented.length, unanswered: report.unanswered, classes: classes?.all };
    });
    const isLeftOut = isLabelFormat(format);
    const hides = (format.looksLike ?? options.view) === 'privacy';
    if (unanswered && !MASKS_OPTIONAL.includes(format.id)) {
      const effect = isLeftOut ? 'were left out' : hides ? 'were covered whole' : 'were written without it';
      warnOfUnanswered(clip.name, unanswered, effect);
    }
    if (unsegmented > 0 && !MASKS_OPTIONAL.includes(format.id)) {
      const effect = isLeftOut ? 'were left out' : hides ? 'were covered whole' : 'were written empty';
      warn(`${clip.name}: ${unsegmented} of ${counted(frames, 'frame')} had no mask, and ${effect}.`);
    }
    const written = isLeftOut ? frames - unsegmented : frames;
    return { name: clip.name, frames, written, objects, width, height, unsegmented, unanswered };
  });

  if (isYolo(format)) warn('One clip leaves none for validation, so data.yaml has no `val`. Add one before training.');
  return { ...done, classes: classes?.all.map(({ name }) => name) };
}

/** The export would refuse these too, but only after the tracking. */
function checkWholeProject({ frames, every = 1 }: ExportCommandOptions): void {
  if (frames || every > 1) throw new InputError(PARTIAL_PROJECT);
}

/** A folder of videos may be marked only in part. A project file holds its own masks. */
function withoutUnmarked(input: Input): Input {
  const isBare = ({ files, masks }: InputClip) => masks.length === 0 && extensionOf(files[0].path) !== 'maskreel';
  const bare = input.videos ? input.clips.filter(isBare).map(({ name }) => name) : [];
  if (bare.length === 0) return input;
  if (bare.length === input.clips.length) {
    throw new InputError(
      `No video in ${input.folder} has a mask. Give --masks a folder with ${bare[0]}.png and so on.`,
    );
  }
  warn(`Left out, as they have no mask: ${listSome(bare)}.`);
  return { ...input, clips: input.clips.filter((clip) => !isBare(clip)) };
}

export function describeExport({ written, objects, sequences }: ExportSummary, out: string): string {
  if (sequences.length === 0) return 'Nothing was left to do.';
  const videos = sequences.length > 1 ? ` of ${sequences.length} sequences` : '';
  return `Wrote ${counted(written, 'frame')}${videos}, with ${counted(objects, 'object')}, to ${out}`;
}
