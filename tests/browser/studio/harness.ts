import { unzipSync } from 'fflate';
import { openDB } from 'idb';
import { onTestFinished } from 'vitest';
import type { NamedBlob } from '../../../src/base/files.ts';
import type { Box } from '../../../src/base/geometry.ts';
import { Job } from '../../../src/base/job.ts';
import { crc32 } from '../../../src/masks/crc32.ts';
import { boundsOf, emptyLabels } from '../../../src/masks/label-map.ts';
import { paintPolygon } from '../../../src/masks/paint.ts';
import { encodeGreyPng, encodeIndexedPng } from '../../../src/masks/png.ts';
import type {
  ExportRequest,
  EditOptions,
  PropagateOptions,
  StudioEvent,
  StudioOptions,
} from '../../../src/studio/contract.ts';
import { createStudio } from '../../../src/studio/studio.ts';
import type { EngineFactory } from '../../../src/studio/tracking/engine-link.ts';
import { MaskIndex } from '../../../src/ui/state/mask-index.ts';
import { FakeEngine } from './fake-engine.ts';

export const SIZE = { width: 48, height: 32 };
export const job = new Job();

export const square = (x: number, y: number, side = 6): Box => ({ x, y, width: side, height: side });

function cornersOf({ x, y, width, height }: Box) {
  const [right, bottom] = [x + width, y + height];
  return [
    { x, y },
    { x: right, y },
    { x: right, y: bottom },
    { x, y: bottom },
  ];
}

/** Numbered from 1001. Frame n is a flat grey of 100 + n. */
export function frameFiles(count = 8): NamedBlob[] {
  return Array.from({ length: count }, (_, frame) => {
    const grey = emptyLabels(SIZE);
    grey.data.fill(100 + frame);
    return { path: `shot/${1001 + frame}.png`, blob: new Blob([encodeGreyPng(grey)]) };
  });
}

export function maskFile(path: string, boxes: Record<number, Box>): NamedBlob {
  const labels = emptyLabels(SIZE);
  for (const [id, box] of Object.entries(boxes)) paintPolygon(labels, cornersOf(box), Number(id));
  return { path, blob: new Blob([encodeIndexedPng(labels)]) };
}

export const newDatabaseName = () => `test-${crypto.randomUUID()}`;

/** A studio as one tab has it. What it shows is pieced together from events alone, as the page does. */
export async function startTab(
  database = newDatabaseName(),
  options: Partial<StudioOptions> = {},
  factory?: EngineFactory,
) {
  const engine = new FakeEngine();
  const studio = createStudio(factory ?? engine.factory, database);
  const events: StudioEvent[] = [];
  const shown = new MaskIndex(64);
  await studio.start({ backend: 'auto', baseUrl: `${location.origin}/`, prefetch: false, ...options }, (event) => {
    events.push(event);
    if (event.kind === 'masks' || event.kind === 'staleness') shown.apply(event);
  });
  onTestFinished(() => studio.closeProject().catch(() => {}));

  async function download(format: string, request?: ExportRequest) {
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
    const [report, blob] = await Promise.all([
      studio.exportTo(job, format, writable, request),
      new Response(readable).blob(),
    ]);
    return { report, blob };
  }

  return {
    database,
    engine,
    studio,
    events,
    shown,
    download,
    unzipped: async (format: string, request?: ExportRequest) =>
      unzipSync(await (await download(format, request)).blob.bytes()),
    problems: () => events.flatMap((event) => (event.kind === 'problem' ? [event] : [])),
    state: async () => (await studio.snapshot()).state,
    /** One letter a frame: Predicted, Stale, Touched, Edited, Reference, Absent, or a dot for unlabelled. */
    lane: (id: number, count = 8) =>
      Array.from({ length: count }, (_, frame) => shown.at(frame)[id]?.state[0].toUpperCase() ?? '.').join(''),
    box: async (frame: number, id: number) => boundsOf(await studio.labels(frame), id),
    /** Of the whole mask, with what lies under other objects. */
    wholeBox: async (frame: number, id: number) => boundsOf(await studio.mask(frame, id)),
    paint: (frame: number, id: number, box: Box, erase = false, options?: EditOptions) =>
      studio.edit(frame, id, { kind: 'polygon', points: cornersOf(box), erase }, options),
    propagate: (options: Partial<PropagateOptions> = {}) => studio.propagate(job, { direction: 'full', ...options }),
    /** Pauses when the tracker comes to this frame. */
    propagateUntil(stopAt: number, options: Partial<PropagateOptions> = {}) {
      const stop = new AbortController();
      engine.beforeFrame = (frame) => frame === stopAt && stop.abort();
      return studio.propagate(new Job(stop.signal), { direction: 'full', ...options });
    },
    async importMasks(files: NamedBlob[], asReferences = true, mapping?: Record<number, number>) {
      await studio.previewImport(job, files, 0);
      await studio.applyImport(job, { asReferences, mapping });
    },
    /** Everything that undo must bring back. */
    async contents() {
      const { frames, state } = await studio.snapshot();
      const digest = async (frame: number, id: number) => crc32((await studio.mask(frame, id)).data);
      const pixels = await Promise.all(
        frames.flatMap(([frame, masks]) => Object.keys(masks).map((id) => digest(frame, Number(id)))),
      );
      return { frames, objects: state.objects, pixels };
    },
  };
}

/** A tab with a project of eight frames and two objects. */
export async function startProject(options: Partial<StudioOptions> = {}) {
  const tab = await startTab(undefined, options);
  const { id } = await tab.studio.createProject(job, frameFiles());
  await tab.studio.addObject();
  await tab.studio.addObject();
  return { ...tab, id };
}

export async function storedRecords(database: string, store: string) {
  const connection = await openDB(database);
  return connection.getAll(store).finally(() => connection.close());
}

export function pixelOf(bitmap: ImageBitmap, x: number, y: number): number[] {
  const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d')!;
  context.drawImage(bitmap, 0, 0);
  return [...context.getImageData(x, y, 1, 1).data];
}
