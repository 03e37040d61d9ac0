/** A whole collection as one data set. */
import { InputError, MaskreelError } from '../../base/errors.ts';
import type { OutputFile } from '../../base/files.ts';
import { Job } from '../../base/job.ts';
import { fileNamesOf } from '../../formats/datasets/find-clips.ts';
import { type Dataset, datasetFiles, PARTS } from '../../formats/datasets/layouts.ts';
import { isForTraining, needsMasks } from '../../formats/datasets/purposes.ts';
import { DEFAULT_VALIDATION, splitClips } from '../../formats/datasets/split.ts';
import { warningsOf } from '../../formats/datasets/warnings.ts';
import { listSome } from '../../formats/wording.ts';
import { zipStream } from '../../formats/zip.ts';
import type { Models } from '../models.ts';
import { chooseClips } from './choose-clips.ts';
import type { Collections } from './collections.ts';
import type { DatasetReport, DatasetRequest } from './contract.ts';
import { exportPart, formatCalled } from './export-part.ts';

type Write = (file: OutputFile) => Promise<void>;

export async function exportCollection(
  job: Job,
  { collections, models }: { collections: Collections; models: Models },
  id: string,
  formatId: string,
  write: Write,
  { validation = DEFAULT_VALIDATION, onlyDone, ...request }: DatasetRequest = {},
): Promise<DatasetReport> {
  const format = formatCalled(formatId);
  const view = await collections.view(id);
  const clips = chooseClips(view.clips, format, onlyDone);
  if (clips.length === 0) {
    throw new InputError(`No clip of “${view.name}” ${onlyDone ? 'is marked as done' : 'has masks yet'}.`);
  }
  const names = fileNamesOf(clips.map(({ name }) => name));
  const splits = splitClips(
    clips.map(({ split }, i) => ({ name: names[i], split })),
    validation,
  );
  const isTraining = isForTraining(format);
  const dataset: Dataset = {
    name: view.name,
    format: format.id,
    every: request.every ?? 1,
    classes: view.classes,
    clips: [],
  };
  const parts = new Map<string, Blob>();
  const guessed = new Set<string>();
  const unfinished: string[] = [];

  async function route(file: OutputFile): Promise<void> {
    if (!file.path.startsWith(PARTS)) return write(file);
    parts.set(file.path, await new Response(file.data as BodyInit).blob());
  }

  for (const [i, { id: project, name, state, split, labelledFrames }] of clips.entries()) {
    job.advance('Exporting clips', i, clips.length);
    const clip = { name: names[i], split: isTraining ? splits[i] : undefined };
    const part = { ...request, clip, classes: dataset.classes, listed: view.classes };
    const report = await collections.library
      .borrow(project, ({ masks, clip }) =>
        exportPart(new Job(job.signal), { masks, clip, models }, format.id, route, part, labelledFrames === 0),
      )
      .catch((error: unknown) => {
        if (!(error instanceof MaskreelError) || error.message.includes(name)) throw error;
        throw new MaskreelError(error.code, `${name}: ${error.message}`, { cause: error });
      });
    dataset.classes = report.classes;
    dataset.clips.push({ ...report.clip, split: clip.split ?? split, ...(state === 'done' && { done: true }) });
    for (const name of report.guessed) guessed.add(name);
    if (report.unsegmented > 0 || state === 'marked') unfinished.push(name);
  }
  for (const file of datasetFiles(format, dataset, (path) => parts.get(path)!.text())) await write(file);

  const written = new Set(clips);
  const leftOut = view.clips.filter((clip) => !written.has(clip)).map(({ name }) => name);
  const warnings = isTraining ? warningsOf(dataset, guessed, validation > 0) : [];
  if (leftOut.length > 0 && !onlyDone) warnings.push(`Left out, as they have no masks: ${listSome(leftOut)}.`);
  if (unfinished.length > 0 && needsMasks(format)) {
    const effect = isTraining ? ', so only their frames with masks were written' : '';
    warnings.push(`Not fully tracked${effect}: ${listSome(unfinished)}.`);
  }
  return { classes: dataset.classes, clips: dataset.clips, warnings };
}

/** Zips the files that `produce` writes into `sink`. Each write ends when the zip has taken all of its file. */
export async function zipInto<T>(
  { signal }: Job,
  sink: WritableStream<Uint8Array>,
  produce: (write: Write) => Promise<T>,
): Promise<T> {
  type Handed = { file: OutputFile; taken: () => void };
  const { readable, writable } = new TransformStream<Handed, Handed>();
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  async function* files(): AsyncGenerator<OutputFile> {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      yield next.value.file;
      next.value.taken();
    }
  }
  const zipping = zipStream(files()).pipeTo(sink, { signal });
  let fail: ((error: unknown) => void) | undefined;
  let failure: { error: unknown } | undefined;
  zipping.catch((error: unknown) => ((failure = { error }), fail?.(error)));
  try {
    const result = await produce(
      (file) =>
        new Promise((taken, reject) => {
          fail = reject;
          if (failure) reject(failure.error);
          else writer.write({ file, taken }).catch(reject);
        }),
    );
    await writer.close();
    await zipping;
    return result;
  } catch (error) {
    if (!failure) await writer.abort(error);
    await zipping.catch(() => {});
    throw error;
  }
}
