import { streamOfBlob } from '../../base/blobs.ts';
import { InputError } from '../../base/errors.ts';
import type { OutputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import type { Exporter, FormatDescription } from '../../formats/contract.ts';
import { EXPORTERS } from '../../formats/index.ts';
import { labelledSource, labelOptions } from '../../formats/writing/label-options.ts';
import { zipStream } from '../../formats/files/zip.ts';
import type { Solver } from '../../matting/solver.ts';
import type { StudioFootage } from '../projects/footage.ts';
import type { ExportFormat, ExportReport, ExportRequest } from './contract.ts';
import { type OpenSource, openSource } from './export-source.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import type { StoredModels } from '../tracking/stored-models.ts';
import { PROJECT_EXTENSION } from '../project-file/manifest.ts';
import { projectFiles } from '../project-file/write.ts';
import { settingsOf } from '../settings.ts';
import { VIDEO_FORMATS } from './video-exports.ts';

export interface ExportContext {
  masks: MaskStore;
  clip: StudioFootage;
  models: StoredModels;
  solver?: Solver;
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
      // A trim hides masks, and a backup must still hold them.
      const frames = request.frames ? source.frames : [...source.frameNames.keys()];
      const part = { frames, objects: source.objects.map(({ id }) => id), trim: request.frames };
      return zipStream(projectFiles(job, masks, clip, models, part));
    },
  },
];

const allFormats = (): (Exporter | OwnFormat)[] => [...EXPORTERS, ...OWN_FORMATS];

export function listFormats(): ExportFormat[] {
  return allFormats().map((format) => {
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
  id: string,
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
  id: string,
  request: ExportRequest,
  consume: (files: AsyncIterable<OutputFile>, format: FormatDescription) => Promise<void>,
): Promise<ExportReport> {
  const format = findFormat(id);
  const options = labelOptions(format, request);
  const opened = openSource(context, request);
  const source = context.adapt?.(opened) ?? opened;
  const report = { files: 0, unsegmented: source.unsegmented };

  async function* files(): AsyncGenerator<OutputFile> {
    const written =
      'write' in format
        ? format.write(job, labelledSource(source, request), {
            ...options,
            edges: settingsOf(context.masks.store.project).edges,
          })
        : [{ path: `${source.name}.${format.extension}`, data: await format.stream(job, context, source, request) }];
    for await (const file of written) {
      report.files++;
      yield file;
    }
  }

  try {
    await consume(files(), format);
    return report;
  } finally {
    source.close();
  }
}

function findFormat(id: string): Exporter | OwnFormat {
  const format = allFormats().find((other) => other.id === id);
  if (format) return format;
  const known = allFormats().map((other) => other.id);
  throw new InputError(`There is no export format called “${id}”. Choose from ${known.join(', ')}.`);
}

function streamOf(data: OutputFile['data']): ReadableStream<Uint8Array> {
  return data instanceof ReadableStream ? data : streamOfBlob(new Blob([data as BlobPart]));
}
