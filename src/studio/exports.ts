import { streamOfBlob } from '../base/blobs.ts';
import { InputError } from '../base/errors.ts';
import type { OutputFile } from '../base/files.ts';
import type { Job } from '../base/job.ts';
import type { Exporter, ExportSource, FormatDescription } from '../formats/contract.ts';
import { EXPORTERS } from '../formats/index.ts';
import { labelledSource, labelOptions } from '../formats/label-options.ts';
import { zipStream } from '../formats/zip.ts';
import type { Clip } from './clip.ts';
import type { ExportFormat, ExportReport, ExportRequest } from './export-contract.ts';
import { type OpenSource, openSource } from './export-source.ts';
import type { Masks } from './masks.ts';
import type { Models } from './models.ts';
import { PROJECT_EXTENSION } from './project-file/manifest.ts';
import { projectFiles } from './project-file/write.ts';
import { settingsOf } from './settings.ts';
import { videoStream } from './video-exports.ts';

export interface ExportContext {
  masks: Masks;
  clip: Clip;
  models: Models;
  /** Changes what the format reads, as a data set does with a clip's name, frames and classes. */
  adapt?(source: OpenSource): OpenSource;
}

/** A format that needs more than an ExportSource, and so is the studio's own. */
interface OwnFormat extends FormatDescription {
  extension: string;
  stream(
    job: Job,
    context: ExportContext,
    source: ExportSource,
    request: ExportRequest,
  ): Promise<ReadableStream<Uint8Array>>;
}

const OWN_FORMATS: OwnFormat[] = [
  {
    id: 'overlay-video',
    label: 'Overlay video',
    description: 'An MP4 with the masks drawn on, at the source’s timing and with its sound.',
    extension: 'mp4',
    usesEdges: false,
    purposes: ['sharing'],
    stream: (job, context, source) => videoStream(job, 'overlay', context, source),
  },
  {
    id: 'transparent-video',
    label: 'Transparent video',
    description: 'A WebM of the objects on a transparent background. Cut-outs are the lossless choice.',
    extension: 'webm',
    usesEdges: true,
    usesMatting: true,
    purposes: ['editing'],
    looksLike: 'cutout',
    stream: (job, context, source) => videoStream(job, 'transparent', context, source),
  },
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
  return allFormats().map(
    ({ id, label, description, extension, usesEdges, usesMatting, purposes, looksLike, polygons, hasImages }) => {
      return {
        id,
        label,
        description,
        extension,
        usesEdges,
        usesMatting,
        purposes: purposes ?? ['training'],
        looksLike,
        polygons,
        hasImages,
      };
    },
  );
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
