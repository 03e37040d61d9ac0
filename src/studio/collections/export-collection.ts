/** A whole collection as one data set. */
import { InputError, MaskreelError } from '../../base/errors.ts';
import type { OutputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { datasetFiles, PARTS, placeClips } from '../../formats/datasets/layouts.ts';
import type { Dataset } from '../../formats/datasets/manifest.ts';
import { isForTraining, isLabelFormat, needsMasks } from '../../formats/datasets/purposes.ts';
import { DEFAULT_VALIDATION } from '../../formats/datasets/split.ts';
import { warningsOf } from '../../formats/datasets/warnings.ts';
import { listSome } from '../../formats/reading/wording.ts';
import type { ExportContext } from '../exporting/exports.ts';
import type { OpenProject } from '../open-project.ts';
import { chooseClips } from './choose-clips.ts';
import type { Collections } from './collections.ts';
import type { ClipSummary, DatasetReport, DatasetRequest } from './contract.ts';
import { exportPart, formatCalled } from './export-part.ts';
import { shareOf } from './job-share.ts';

type Write = (file: OutputFile) => Promise<void>;

export async function exportCollection(
  job: Job,
  { collections, context }: { collections: Collections; context: (project: OpenProject) => ExportContext },
  id: string,
  formatId: string,
  write: Write,
  { validation = DEFAULT_VALIDATION, onlyDone, ...request }: DatasetRequest = {},
): Promise<DatasetReport> {
  const format = formatCalled(formatId);
  const view = await collections.view(id);
  const record = await collections.store.get(id);
  const links = new Map(record.clips.map((link) => [link.id, link]));
  const clips = chooseClips(view.clips, format, onlyDone);
  if (clips.length === 0) {
    throw new InputError(`No clip of “${view.name}” ${onlyDone ? 'is marked as done' : 'has masks yet'}.`);
  }
  const places = placeClips(clips, validation);
  const isTraining = isForTraining(format);
  const dataset: Dataset = {
    name: view.name,
    format: format.id,
    every: request.every ?? 1,
    classes: view.classes,
    settings: { ...view.settings },
    clips: [],
  };
  const parts = new Map<string, Blob>();
  const guessed = new Set<string>();
  const unfinished: string[] = [];
  const unanswered: string[] = [];

  async function route(file: OutputFile): Promise<void> {
    if (!file.path.startsWith(PARTS)) return write(file);
    parts.set(file.path, await new Response(file.data as BodyInit).blob());
  }

  const whole = { stage: 'Exporting', done: 0, total: clips.reduce((sum, { frames }) => sum + frames, 0) };
  for (const [i, { id: project, name, state, split, frames, labelledFrames }] of clips.entries()) {
    job.signal.throwIfAborted();
    const share = shareOf(job, { ...whole }, frames);
    whole.done += frames;
    const clip = isTraining ? places[i] : { name: places[i].name, split: undefined };
    const { classless, origin, settings = 0 } = links.get(project)!;
    const part = { ...request, clip, classes: dataset.classes, listed: view.classes, classless };
    const report = await collections.library
      .borrow(project, (opened) => exportPart(share, context(opened), format.id, route, part, labelledFrames === 0))
      .catch((error: unknown) => {
        if (!(error instanceof MaskreelError) || error.message.includes(name)) throw error;
        throw new MaskreelError(error.code, `${name}: ${error.message}`, { cause: error });
      });
    dataset.classes = report.classes;
    dataset.clips.push({
      ...report.clip,
      split: clip.split ?? split,
      source: origin.source ?? project,
      ...(name !== clip.name && { title: name }),
      ...(state === 'done' && { done: true }),
      ...(format.id === 'project' && { classless, hasSettings: settings === record.settings.revision }),
    });
    for (const name of report.guessed) guessed.add(name);
    if (labelledFrames > 0 && (labelledFrames < frames || state === 'marked')) unfinished.push(name);
    if (report.unanswered) unanswered.push(name);
  }
  for (const file of datasetFiles(format, dataset, (path) => parts.get(path)!.text())) await write(file);

  const written = new Set(clips);
  const leftOut = view.clips.filter((clip) => !written.has(clip) && (!onlyDone || clip.state === 'done'));
  const namesOf = (some: ClipSummary[]) => listSome(some.map(({ name }) => name));
  const [bare, trimmed] = [false, true].map((hasMasks) =>
    leftOut.filter(({ classes }) => classes.length > 0 === hasMasks),
  );
  const classless = isLabelFormat(format) ? clips.filter((clip) => clip.classless > 0) : [];
  const waiting = format.id === 'project' ? view.waiting : [];
  const warnings = isTraining ? warningsOf(dataset, guessed, validation > 0) : [];
  if (waiting.length > 0)
    warnings.push(`Left out, as they were never added: ${listSome(waiting.map(({ name }) => name))}.`);
  if (bare.length > 0) warnings.push(`Left out, as they have no masks: ${namesOf(bare)}.`);
  if (trimmed.length > 0) warnings.push(`Left out, as all their masks are outside their trim: ${namesOf(trimmed)}.`);
  if (classless.length > 0) warnings.push(`Objects whose class was deleted were left out of ${namesOf(classless)}.`);
  const empty = clips.filter(({ labelledFrames }) => labelledFrames === 0).map(({ name }) => name);
  if (empty.length > 0 && needsMasks(format)) {
    warnings.push(`Written as having no objects, as they are done with no masks: ${listSome(empty)}.`);
  }
  if (unfinished.length > 0 && needsMasks(format)) {
    const effect = isTraining ? ', so only their frames with masks were written' : '';
    warnings.push(`Not fully tracked${effect}: ${listSome(unfinished)}.`);
  }
  if (unanswered.length > 0 && needsMasks(format)) {
    const effect = isTraining ? 'left out' : format.looksLike === 'privacy' ? 'covered whole' : 'written empty';
    warnings.push(`With unanswered shots, which were ${effect}: ${listSome(unanswered)}. Open each to answer them.`);
  }
  return { classes: dataset.classes, clips: dataset.clips, warnings };
}
