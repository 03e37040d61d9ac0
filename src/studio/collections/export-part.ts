/** One clip's files, at their places in a data set. */
import { InputError } from '../../base/errors.ts';
import type { OutputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { classify } from '../../formats/datasets/classes.ts';
import { layoutOf } from '../../formats/datasets/layouts.ts';
import { isForTraining, needsMasks } from '../../formats/datasets/purposes.ts';
import { eachFrame, encodePhoto } from '../../formats/writing/export-frames.ts';
import { labelledSource } from '../../formats/writing/label-options.ts';
import type { ExportFormat } from '../exporting/contract.ts';
import { nothingToWrite, type OpenSource, openSource } from '../exporting/export-source.ts';
import { type ExportContext, exportFiles, listFormats } from '../exporting/exports.ts';
import { chooseFrames, chooseObjects } from '../selection.ts';
import type { PartReport, PartRequest } from './contract.ts';
import { shareOf } from './job-share.ts';

export function formatCalled(id: string): ExportFormat {
  const formats = listFormats();
  const format = formats.find((other) => other.id === id);
  if (format) return format;
  const known = formats.map((other) => other.id).join(', ');
  throw new InputError(`There is no export format called “${id}”. Choose from ${known}.`);
}

/**
 * Training data leaves out the frames that were never segmented, which would teach that they are empty, and takes
 * every nth of the others. With `isEmpty`, a person has seen that the clip has no objects, and all its frames count.
 */
export async function exportPart(
  job: Job,
  context: ExportContext,
  id: string,
  write: (file: OutputFile) => Promise<void>,
  { clip, classes: known, listed, classFromId, ...request }: PartRequest,
  isEmpty = false,
): Promise<PartReport> {
  if (/^\.?$|^\.\.$|[/\\]/.test(clip.name)) throw new InputError(`“${clip.name}” cannot be a file's name.`);
  const format = formatCalled(id);
  const { store } = context.masks;
  const objects = chooseObjects(store.project, request.objects);
  const isTraining = isForTraining(format);
  const { classes, classOf, guessed } = classify(isTraining ? objects : [], known, { listed, classFromId });

  const chosen = chooseFrames(store.project, request);
  const whole = openSource(context, { frames: request.frames, objects: request.objects });
  whole.close();
  const unsegmented = new Set(whole.unsegmented);
  const segmented = whole.frames.filter((frame) => !unsegmented.has(frame));
  const skips = isTraining && needsMasks(format) && !isEmpty;
  const frames = skips ? segmented.filter((_, place) => place % (request.every ?? 1) === 0) : chosen;
  if (frames.length === 0) throw nothingToWrite({ name: clip.name, unanswered: whole.unanswered });

  const layout = layoutOf(format);
  const folder = request.images === false ? undefined : layout.frameFolder?.(clip);
  const adapt = (source: OpenSource): OpenSource => {
    const { frameNames, fileNames, references } = source;
    const kept = new Set(frames);
    return {
      ...source,
      name: clip.name,
      frames,
      unsegmented: isEmpty ? [] : source.unsegmented,
      references: references.filter((frame) => kept.has(frame)),
      objects: source.objects.map((object) => ({ ...object, category: classOf.get(object.id) })),
      fileNames: folder ? frameNames.map((name) => `${name}.jpg`) : fileNames,
      // Frames that are written anew all have the clip's size.
      sizeOf: folder ? undefined : source.sizeOf,
    };
  };
  const placed = { ...request, every: undefined, classes, prefix: layout.prefix?.(clip), split: clip.split };
  const put = ({ path, data }: OutputFile) => write({ path: layout.place(clip, path), data });
  // The frames, where they are written after the labels, take most of the time.
  const steps = (done: number, size: number) => shareOf(job, { stage: 'Exporting', done, total: frames.length }, size);
  const forLabels = folder ? Math.floor(frames.length / 4) : frames.length;
  if (isTraining) await exportFiles(steps(0, forLabels), { ...context, adapt }, id, put, placed);
  else await exportFiles(job, context, id, put, request);

  if (folder) {
    const opened = adapt(openSource(context, placed));
    const source = labelledSource(opened, placed);
    try {
      for (const { frame, name } of eachFrame(steps(forLabels, frames.length - forLabels), source)) {
        await write({ path: `${folder}/${name}.jpg`, data: await encodePhoto(await source.image(frame), 'jpeg') });
      }
    } finally {
      opened.close();
    }
  }
  const written = { ...clip, frames: frames.length, objects: Object.fromEntries(classOf) };
  return { clip: written, classes, guessed, unsegmented: skips ? unsegmented.size : 0, unanswered: whole.unanswered };
}
