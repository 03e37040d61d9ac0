/** What `segment` and `convert` share: open each clip, give it masks, and write it in a format. */
import { type Command, Option } from 'commander';
import { InputError } from '../../src/base/errors.ts';
import { EXPORTERS } from '../../src/formats/index.ts';
import { extensionOf } from '../../src/base/files.ts';
import { listSome } from '../../src/formats/reading/wording.ts';
import type { ExportFormat } from '../../src/studio/contract.ts';
import { runBatch } from './batch.ts';
import { type DatasetFlags, RunClasses, withDatasetFlags } from '../flags/dataset-flags.ts';
import { type ClipReport, exportDataset, type Written } from './export-dataset.ts';
import { type ExportFlags, exportRequest, withExportFlags } from '../flags/export-flags.ts';
import { checkLooks, exportWithLooks } from '../flags/export-looks.ts';
import type { InputClip, Input } from '../input/clips.ts';
import { type ReadingFlags, withReadingFlags } from '../input/reading-flags.ts';
import { INPUT_HELP, masksOption, type SharedOptions } from '../flags/options.ts';
import { openDestination } from './destination.ts';
import { counted, warn } from '../terminal.ts';
import type { Workbench } from '../workbench.ts';

export interface ExportOptions extends SharedOptions, ReadingFlags, ExportFlags, DatasetFlags {
  masks?: string;
  out: string;
  format: string;
}

/** `frames` and `objects` are totals over what this run wrote, and the size is that of its first clip. */
export interface ExportSummary extends Omit<ClipReport, 'name' | 'split'> {
  sequences: ClipReport[];
  skipped: string[];
  /** In the order of their ids, if the clips share a list. */
  classes?: string[];
}

const VIDEO_FORMATS = 'overlay-video, transparent-video, matte-video, prores, composite-video, redacted-video';
const FORMAT_HELP = `${EXPORTERS.map(({ id }) => id).join(', ')}, ${VIDEO_FORMATS} or project`;

/** These formats are of use before anything is marked. */
export const MASKS_OPTIONAL = ['frames', 'project', 'xmem'];

export function withExportOptions(command: Command): Command {
  command
    .argument('<input>', INPUT_HELP)
    .addOption(masksOption())
    .requiredOption('--out <path>', 'a folder or a .zip; for a format that is one file, that file')
    .addOption(new Option('--format <name>', FORMAT_HELP).default('masks'));
  return withDatasetFlags(withExportFlags(withReadingFlags(command)));
}

export async function exportClips(
  bench: Workbench,
  given: Input,
  options: ExportOptions,
  makeMasks: (clip: InputClip) => Promise<void>,
): Promise<ExportSummary> {
  const formats = await bench.app.api('listFormats');
  const format = formats.find(({ id }) => id === options.format);
  if (!format) {
    const known = formats.map(({ id }) => id).join(', ');
    throw new InputError(`There is no format called ${options.format}. The formats are: ${known}.`);
  }
  const input = MASKS_OPTIONAL.includes(format.id) ? given : withoutUnmarked(given);
  // YOLO has no place for a second clip but a data set.
  const write = options.val !== undefined || (input.dataset && format.id === 'yolo') ? exportDataset : exportEach;
  const { results, skipped, classes } = await write(bench, input, format, options, makeMasks);

  const total = (field: 'frames' | 'objects' | 'unsegmented') => results.reduce((sum, clip) => sum + clip[field], 0);
  const { width = 0, height = 0 } = results.at(0) ?? {};
  const totals = { frames: total('frames'), objects: total('objects'), unsegmented: total('unsegmented') };
  return { ...totals, width, height, sequences: results, skipped, classes };
}

/** Each clip has its own file or folder, unless `--out` joins them. */
async function exportEach(
  bench: Workbench,
  input: Input,
  format: ExportFormat,
  options: ExportOptions,
  makeMasks: (clip: InputClip) => Promise<void>,
): Promise<Written> {
  const { app } = bench;
  await checkLooks(app, format, options);
  const destination = openDestination(input, { ...options, extension: format.extension });

  const { frames: range, every = 1, shard } = options;
  const classes =
    options.classes !== undefined || options.classFromId ? await RunClasses.read(input, options) : undefined;
  const written = (frameCount: number) => Math.ceil((range ? range.last - range.first + 1 : frameCount) / every);
  const batch = { bench, input, destination, shard, written };
  const done = await runBatch(batch, async (clip, footage): Promise<ClipReport> => {
    const { frameNames } = footage;
    const { width, height } = (options.storedSize && footage.storedSize) || footage;
    if (options.frames) await app.project('configure', { trim: options.frames });
    const { first, last } = (await app.project('settings')).trim ?? { first: 0, last: footage.frameCount - 1 };
    const frames = written(last - first + 1);
    destination.checkSpares(clip, format.id === 'masks' ? frameNames.map((name) => `${name}.png`) : []);
    await makeMasks(clip);
    await classes?.apply(app, clip.name);
    const request = { ...exportRequest(options), every: options.every, classes: classes?.all };
    const objects = (options.objects ?? (await app.project('objects'))).length;
    const report = await destination.write(clip, (path, kind) =>
      exportWithLooks(app, format.id, path, kind, request, options),
    );
    const { length } = report.unsegmented;
    if (length > 0 && !MASKS_OPTIONAL.includes(format.id))
      warn(
        `${clip.name}: ${length} of ${counted(frames, 'frame')} had no mask, and ${format.looksLike === 'privacy' ? 'hide nothing' : 'were written empty'}.`,
      );
    return { name: clip.name, frames, objects, width, height, unsegmented: length };
  });

  return { ...done, classes: classes?.all.map(({ name }) => name) };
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

export function describeExport({ frames, objects, sequences }: ExportSummary, out: string): string {
  if (sequences.length === 0) return 'Nothing was left to do.';
  const videos = sequences.length > 1 ? ` of ${sequences.length} sequences` : '';
  return `Wrote ${counted(frames, 'frame')}${videos}, with ${counted(objects, 'object')}, to ${out}`;
}
