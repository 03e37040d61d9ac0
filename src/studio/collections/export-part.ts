/** One clip's files, at their places in a data set. */
import { InputError } from '../../base/errors.ts';
import type { OutputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import type { Exporter } from '../../formats/contract.ts';
import { classify } from '../../formats/datasets/classes.ts';
import { DATASET_EXPORTERS } from '../../formats/datasets/formats.ts';
import { layoutOf, type PlacedClip } from '../../formats/datasets/layouts.ts';
import type { WrittenClip } from '../../formats/datasets/manifest.ts';
import { isForTraining, isLabelFormat, needsMasks } from '../../formats/datasets/purposes.ts';
import { renumbered } from '../../formats/datasets/renumber.ts';
import { portableName } from '../../formats/files/names.ts';
import { eachFrame, encodePhoto } from '../../formats/writing/export-frames.ts';
import { nothingToWrite, type OpenSource, openSource } from '../exporting/export-source.ts';
import { type ExportContext, exportFiles, findFormat } from '../exporting/exports.ts';
import { markedObjects, withObjects } from '../exporting/labelled-objects.ts';
import { chooseFrames, chooseObjects } from '../selection.ts';
import type { PartReport, PartRequest } from './contract.ts';
import { shareOf } from './job-share.ts';

export const formatCalled = (id: string): ReturnType<typeof findFormat> => findFormat(id, DATASET_EXPORTERS);

/**
 * Training data leaves out the frames that were never segmented, which would teach that they are empty, and takes
 * every nth of the others. With `isEmpty`, a person has seen that the clip has no objects, and all its frames count.
 */
export async function exportPart(
  job: Job,
  context: ExportContext,
  id: string,
  write: (file: OutputFile) => Promise<void>,
  { clip, classes: known, listed, classFromId, classless = [], ...request }: PartRequest,
  isEmpty = false,
): Promise<PartReport> {
  if (portableName(clip.name) !== clip.name) throw new InputError(`“${clip.name}” cannot be a file's name.`);
  const format = formatCalled(id);
  const layout = layoutOf(format);
  const { store } = context.masks;
  const isTraining = isForTraining(format) && 'write' in format;
  const chosen = isTraining ? chooseObjects(store.project, request.objects) : [];
  const objects = isLabelFormat(format)
    ? markedObjects(store, chosen).filter(({ id, category }) => category?.trim() || !classless.includes(id))
    : chosen;
  const { classes, classOf, guessed } = classify(markedObjects(store, objects), known, {
    listed,
    classFromId,
    classless,
  });

  const whole = openSource(context, { frames: request.frames, objects: request.objects });
  whole.close();
  const unsegmented = new Set(whole.unsegmented);
  const skips = isTraining && needsMasks(format) && !isEmpty;
  const taken = chooseFrames(store.project, request);
  const segmented = whole.frames.filter((frame) => !unsegmented.has(frame));
  if (skips && segmented.length === 0) throw nothingToWrite({ name: clip.name, unanswered: whole.unanswered });
  const frames = (skips ? segmented.filter((_, place) => place % (request.every ?? 1) === 0) : taken).filter(
    (frame) => !layout.needsObjects || objects.some(({ id }) => store.entry(frame, id)?.area),
  );

  const written: WrittenClip = { ...clip, frames: frames.length, objects: Object.fromEntries(classOf) };
  const addsFrames = layout.addsFrames === true && request.images !== false;
  const kept = new Set(frames);
  const adapt = (source: OpenSource): OpenSource => ({
    ...withObjects(
      source,
      source.objects.flatMap((one) =>
        classOf.has(one.id) || !isLabelFormat(format) ? { ...one, category: classOf.get(one.id) } : [],
      ),
    ),
    name: clip.name,
    frames,
    unsegmented: isEmpty ? [] : source.unsegmented,
    references: source.references.filter((frame) => kept.has(frame)),
    // Frames that are written anew all have the clip's size.
    sizeOf: addsFrames ? undefined : source.sizeOf,
  });
  if (!isTraining) {
    await exportFiles(job, context, id, ({ path, data }) => write({ path: layout.place(clip, path), data }), request);
  } else if (frames.length > 0) {
    const placed = { ...request, every: undefined, classes, prefix: layout.prefix?.(clip), split: clip.split };
    await exportFiles(job, { ...context, adapt }, laidOut(format, clip, addsFrames, written), write, placed);
  }
  return { clip: written, classes, guessed, unsegmented: skips ? unsegmented.size : 0, unanswered: whole.unanswered };
}

/** The format as a data set has it, with the frames beside its labels. It notes in `written` what the labels lose. */
function laidOut(format: Exporter, clip: PlacedClip, addsFrames: boolean, written: WrittenClip): Exporter {
  const layout = layoutOf(format);
  return {
    ...format,
    async *write(job, given, options) {
      const named = addsFrames ? { ...given, fileNames: given.frameNames.map((name) => `${name}.jpg`) } : given;
      // With no frames beside them, labels are used with the footage itself, and so keep its numbers.
      const source = addsFrames && layout.renumbers ? renumbered(named, layout.renumbers === 'names') : named;
      if (source !== named) written.renumbered = true;
      written.details = Object.fromEntries(
        source.objects.map(({ id, name, colour, parent }) => [id, { name, colour, parent }]),
      );

      async function masks(frame: number) {
        const found = await source.masks(frame);
        if (found?.size) ((written.lines ??= {})[[...found.keys()].join(' ')] ??= []).push(source.frameNames[frame]);
        return found;
      }
      // The frames, where they are written after the labels, take most of the time.
      const total = source.frames.length;
      const forLabels = addsFrames ? Math.floor(total / 4) : total;
      const steps = (done: number, size: number) => shareOf(job, { stage: 'Exporting', done, total }, size);
      const read = layout.hasBareLines ? { ...source, masks } : source;
      for await (const { path, data } of format.write(steps(0, forLabels), read, options)) {
        yield { path: layout.place(clip, path), data };
      }
      if (!addsFrames) return;
      for (const { frame, name } of eachFrame(steps(forLabels, total - forLabels), source)) {
        const data = await encodePhoto(await source.image(frame), 'jpeg');
        yield { path: `${layout.holds(clip).frames}${name}.jpg`, data };
      }
    },
  };
}
