/** What `segment` and `convert` share: open each clip, give it masks, and write it in a format. */
import { type Command, Option } from 'commander';
import { InputError } from '../src/base/errors.ts';
import type { Size } from '../src/base/geometry.ts';
import { runBatch } from './batch.ts';
import { downloadExport } from './browser/download.ts';
import { type ExportFlags, exportRequest, withExportFlags } from './export-flags.ts';
import type { Clip, Input } from './input/clips.ts';
import { INPUT_HELP, masksOption, type SharedOptions } from './options.ts';
import { openDestination } from './output/destination.ts';
import { counted, warn } from './terminal.ts';
import type { Workbench } from './workbench.ts';

export interface ExportOptions extends SharedOptions, ExportFlags {
  masks?: string;
  out: string;
  format: string;
}

interface ClipReport extends Size {
  name: string;
  frames: number;
  objects: number;
  /** How many frames had no mask, and were written empty. */
  unsegmented: number;
}

/** `frames` and `objects` are totals over what this run wrote, and the size is that of its first clip. */
export interface ExportSummary extends Omit<ClipReport, 'name'> {
  sequences: ClipReport[];
  skipped: string[];
}

const FORMAT_HELP =
  'masks, mattes, soft, cutouts, overlay, overlay-video, transparent-video, frames, coco, st-coco, youtube-vis, ' +
  'mots, yolo, cvat, cvat-images, labelme, sa-v, xmem or project';

/** These formats are of use before anything is marked. */
export const MASKS_OPTIONAL = ['frames', 'project', 'xmem'];

export function withExportOptions(command: Command): Command {
  command
    .argument('<input>', INPUT_HELP)
    .addOption(masksOption())
    .requiredOption('--out <path>', 'a folder or a .zip; for a format that is one file, that file')
    .addOption(new Option('--format <name>', FORMAT_HELP).default('masks'));
  return withExportFlags(command);
}

export async function exportClips(
  bench: Workbench,
  input: Input,
  options: ExportOptions,
  makeMasks: (clip: Clip) => Promise<void>,
): Promise<ExportSummary> {
  const { app } = bench;
  const formats = await app.api('listFormats');
  const format = formats.find(({ id }) => id === options.format);
  if (!format) {
    const known = formats.map(({ id }) => id).join(', ');
    throw new InputError(`There is no format called ${options.format}. The formats are: ${known}.`);
  }
  const destination = openDestination(input, { ...options, extension: format.extension });

  const batch = { bench, input, destination, shard: options.shard };
  const { results, skipped } = await runBatch(batch, async (clip, footage): Promise<ClipReport> => {
    const { frameNames } = footage;
    const { width, height } = (options.storedSize && footage.storedSize) || footage;
    if (options.frames) await app.project('configure', { trim: options.frames });
    const { first, last } = (await app.project('settings')).trim ?? { first: 0, last: footage.frameCount - 1 };
    const frames = last - first + 1;
    destination.checkSpares(clip, format.id === 'masks' ? frameNames.map((name) => `${name}.png`) : []);
    await makeMasks(clip);
    const objects = (options.objects ?? (await app.project('objects'))).length;
    const report = await destination.write(clip, (path, kind) =>
      downloadExport(app, format.id, path, kind, exportRequest(options)),
    );
    const { length } = report.unsegmented;
    if (length > 0 && !MASKS_OPTIONAL.includes(format.id))
      warn(`${clip.name}: ${length} of ${counted(frames, 'frame')} had no mask, and were written empty.`);
    return { name: clip.name, frames, objects, width, height, unsegmented: length };
  });

  const total = (field: 'frames' | 'objects' | 'unsegmented') => results.reduce((sum, clip) => sum + clip[field], 0);
  const { width = 0, height = 0 } = results.at(0) ?? {};
  const totals = { frames: total('frames'), objects: total('objects'), unsegmented: total('unsegmented') };
  return { ...totals, width, height, sequences: results, skipped };
}

export function describeExport({ frames, objects, sequences }: ExportSummary, out: string): string {
  if (sequences.length === 0) return 'Nothing was left to do.';
  const videos = sequences.length > 1 ? ` of ${sequences.length} sequences` : '';
  return `Wrote ${counted(frames, 'frame')}${videos}, with ${counted(objects, 'object')}, to ${out}`;
}
