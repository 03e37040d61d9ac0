import { streamOfBlob } from '../../base/blobs.ts';
import { InputError } from '../../base/errors.ts';
import type { OutputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import type { Exporter, ExportSource, FormatDescription } from '../../formats/contract.ts';
import type { ClassRules } from '../../formats/datasets/classes.ts';
import { isLabelFormat } from '../../formats/datasets/purposes.ts';
import { portableName, portablePaths, safeFileName } from '../../formats/files/names.ts';
import { EXPORTERS } from '../../formats/index.ts';
import { labelledSource, labelOptions } from '../../formats/writing/label-options.ts';
import { atOwnSizes } from '../../formats/writing/own-sizes.ts';
import { zipStream } from '../../formats/files/zip-writer.ts';
import type { Solver } from '../../matting/solver.ts';
import type { StudioFootage } from '../projects/footage.ts';
import { type ExportFormat, type ExportReport, type ExportRequest, PARTIAL_PROJECT, isResult } from './contract.ts';
import { nothingToWrite, type OpenSource, openSource } from './export-source.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import type { StoredModels } from '../tracking/stored-models.ts';
import { inClassList, markedObjects, withObjects } from './labelled-objects.ts';
import { checkFormatLooks, withStoredLooks } from './looks.ts';
import { problemsOfExport } from './open-problems.ts';
import { viewPainter } from './painters.ts';
import { PROJECT_EXTENSION } from '../project-file/manifest.ts';
import { filesOf, snapshotOfObjects } from '../project-file/write.ts';
import { framesWithBoxes } from '../review/boxes.ts';
import type { Problem } from '../review/contract.ts';
import { problemsIn } from '../review/problems.ts';
import { trimOf } from '../selection.ts';
import { settingsOf } from '../settings.ts';
import { VIDEO_FORMATS } from './video-exports.ts';

export interface ExportContext {
  masks: MaskStore;
  clip: StudioFootage;
  models: StoredModels;
  solver?: Solver;
  /** The class rules of the collection that the project is a clip of, if any. */
  classRules?(): Promise<ClassRules | undefined>;
  /** Changes what the format reads, as a data set does with a clip's name, frames and classes. */
  adapt?(source: OpenSource): OpenSource;
}

/** A format that needs more than an ExportSource, and so is the studio's own. */
interface OwnFormat extends FormatDescription {
  extension: string;
  stream(
    job: Job,
    context: ExportContext,
    source: OpenSource,
    request: ExportRequest,
  ): Promise<ReadableStream<Uint8Array>>;
}

const OWN_FORMATS: OwnFormat[] = [
  ...VIDEO_FORMATS,
  {
    id: 'project',
    label: 'Project file',
    description: 'The footage, masks, references and settings, to carry on with on another machine.',
    extension: PROJECT_EXTENSION,
    usesEdges: false,
    purposes: ['backup'],
    async stream(job, { masks, clip, models }, source, request) {
      if (request.frames && source.frames.length < source.frameNames.length) throw new InputError(PARTIAL_PROJECT);
      // A trim hides masks, and a backup must still hold them.
      const snapshot = snapshotOfObjects(
        await masks.store.snapshot(),
        source.objects.map(({ id }) => id),
      );
      return zipStream(filesOf(job, { ...snapshot, footage: clip.files, models }));
    },
  },
];

const allFormats = (): (Exporter | OwnFormat)[] => [...EXPORTERS, ...OWN_FORMATS];

export function listFormats(formats = allFormats()): ExportFormat[] {
  return formats.map((format) => {
    const data = Object.entries(format).filter(([, value]) => typeof value !== 'function');
    return { purposes: ['training'], ...Object.fromEntries(data) } as ExportFormat;
  });
}

/** Streams the format's one file, or else a zip, into `sink`. */
export function exportTo(
  job: Job,
  context: ExportContext,
  id: string,
  sink: WritableStream<Uint8Array>,
  request: ExportRequest = {},
) {
  return exporting(job, context, id, request, async (files, format) => {
    if (!format.extension) return zipStream(files).pipeTo(sink, { signal: job.signal });
    for await (const { data } of files) await streamOf(data).pipeTo(sink, { signal: job.signal, preventClose: true });
    await sink.close();
  });
}

export function exportFiles(
  job: Job,
  context: ExportContext,
  id: string | Exporter,
  write: (file: OutputFile) => Promise<void>,
  request: ExportRequest = {},
) {
  return exporting(job, context, id, request, async (files) => {
    for await (const file of files) await write(file);
  });
}

async function exporting(
  job: Job,
  context: ExportContext,
  id: string | Exporter,
  asked: ExportRequest,
  consume: (files: AsyncIterable<OutputFile>, format: FormatDescription) => Promise<void>,
): Promise<ExportReport> {
  const format = typeof id === 'string' ? findFormat(id) : id;
  const options = labelOptions(format, asked);
  checkFormatLooks(format, asked);
  const request = withStoredLooks(format, asked, settingsOf(context.masks.store.project));
  const opened = openSource(context, request);
  const source = context.adapt?.(opened) ?? opened;
  const report: ExportReport = { files: 0, unsegmented: source.unsegmented, stale: source.stale };
  if (source.unanswered) report.unanswered = source.unanswered;

  async function* files(): AsyncGenerator<OutputFile> {
    const written =
      'write' in format
        ? format.write(job, await forFormat(format, context, source, request), {
            ...options,
            ...('usesView' in format && { paint: await viewPainter(job, context.masks, source, request) }),
            edges: settingsOf(context.masks.store.project).edges,
          })
        : [
            {
              path: `${safeFileName(source.name)}.${format.extension}`,
              data: await format.stream(job, context, source, request),
            },
          ];
    for await (const file of written) {
      report.files++;
      yield file;
    }
  }

  try {
    const problems = isResult(format.id) ? await openProblems(job, context.masks, source) : [];
    if (problems.length > 0) report.problems = problems;
    await consume(files(), format);
    return report;
  } finally {
    source.close();
  }
}

/** Found over the whole trim, as in the editor: a few frames by themselves do not show that a track has jumped. */
async function openProblems(job: Job, masks: MaskStore, { frames, objects }: OpenSource): Promise<Problem[]> {
  const { project } = masks.store;
  const range = { first: frames[0], last: frames.at(-1)! };
  const trim = trimOf(project);
  const searched = { first: Math.min(trim.first, range.first), last: Math.max(trim.last, range.last) };
  const problems = problemsIn(project, await framesWithBoxes(job, masks), searched);
  return problemsOfExport(
    problems,
    objects.map(({ id }) => id),
    range,
  );
}

async function forFormat(
  format: Exporter,
  { masks, classRules }: ExportContext,
  opened: OpenSource,
  request: ExportRequest,
): Promise<ExportSource> {
  // Frames' names go into paths, and come from other people's files.
  const source = { ...opened, frameNames: portablePaths(opened.frameNames, portableName) };
  if (!isLabelFormat(format)) return labelledSource(source, request);
  const unsegmented = new Set(source.unsegmented);
  const frames = source.frames.filter((frame) => !unsegmented.has(frame));
  if (frames.length === 0) throw nothingToWrite(source);
  const references = source.references.filter((frame) => !unsegmented.has(frame));
  const marked = withObjects({ ...source, frames, references }, markedObjects(masks.store, source.objects));
  const rules = request.classes ? undefined : await classRules?.();
  return atOwnSizes(format, labelledSource(rules ? inClassList(marked, rules) : marked, request));
}

/** `more` are known besides a project's own. */
export function findFormat(id: string, more: readonly Exporter[] = []): Exporter | OwnFormat {
  const formats = [...allFormats(), ...more];
  const format = formats.find((other) => other.id === id);
  if (format) return format;
  const known = formats.map((other) => other.id);
  throw new InputError(`There is no export format called “${id}”. Choose from ${known.join(', ')}.`);
}

function streamOf(data: OutputFile['data']): ReadableStream<Uint8Array> {
  return data instanceof ReadableStream ? data : streamOfBlob(new Blob([data as BlobPart]));
}
