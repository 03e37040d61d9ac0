/** Each view, drawn at source size for an export. */
import type { Job } from '../../base/job.ts';
import { withEdges } from '../../formats/mattes.ts';
import { labelsOrEmpty } from '../../formats/writing/export-frames.ts';
import { composite, plainImage } from '../../masks/backdrops.ts';
import { cutOut } from '../../masks/cut-out.ts';
import { renderView, usesMatte } from '../../masks/overlay.ts';
import type { Matte, RgbaImage, ViewMode } from '../../masks/types.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { settingsOf } from '../settings.ts';
import { openBackdrop, openLayer } from '../viewing/backgrounds.ts';
import { DEFAULT_BACKGROUND, type ExportRequest } from './contract.ts';
import type { OpenSource, Painter } from './export-source.ts';
import { viewOf } from './looks.ts';
import { privacyPainter } from './privacy.ts';

/** In pixels: one block of a video codec's transform. */
const BLEED = 8;

/** The view that a request names, opaque. Throws InputError at once if it cannot be drawn. */
export function viewPainter(job: Job, masks: MaskStore, source: OpenSource, request: ExportRequest): Promise<Painter> {
  const mode = viewOf(request);
  if (mode === 'privacy') return privacyPainter(job, masks, source, request);
  if (mode === 'cutout') return compositePainter(masks, source, request);
  if (mode === 'matte') return Promise.resolve(mattePainter(masks, source));
  return overlayPainter(masks, source, mode, request);
}

export function transparentPainter(masks: MaskStore, source: OpenSource): Painter {
  return async (frame) => {
    const { image, matte } = await layersOf(masks, source, frame);
    return cutOut(image, matte, BLEED);
  };
}

async function compositePainter(masks: MaskStore, source: OpenSource, request: ExportRequest): Promise<Painter> {
  const backdrop = await openBackdrop(request.background ?? DEFAULT_BACKGROUND, masks.store);
  return async (frame) => {
    const { image, matte } = await layersOf(masks, source, frame);
    return composite(image, matte, backdrop(image, matte));
  };
}

function mattePainter({ store }: MaskStore, source: OpenSource): Painter {
  const [white, black] = [plainImage(source, [255, 255, 255]), plainImage(source, [0, 0, 0])];
  const { edges } = settingsOf(store.project);
  return async (frame) => composite(white, withEdges(await source.wholeMatte(frame), edges), black);
}

async function overlayPainter(
  { store }: MaskStore,
  source: OpenSource,
  mode: ViewMode,
  request: ExportRequest,
): Promise<Painter> {
  const layer = mode === 'layered' ? await openLayer(request.layer, store, source) : undefined;
  return async (frame) => {
    const [image, labels] = await Promise.all([source.image(frame), labelsOrEmpty(source, frame)]);
    const matte = usesMatte(mode) ? await source.wholeMatte(frame) : undefined;
    return renderView(image, labels, { mode, objects: source.objects, opacity: request.opacity, matte, layer });
  };
}

async function layersOf(
  { store }: MaskStore,
  source: OpenSource,
  frame: number,
): Promise<{ image: RgbaImage; matte: Matte }> {
  const matte = await source.wholeMatte(frame);
  const image = await (source.foreground?.(frame, matte) ?? source.image(frame));
  return { image, matte: withEdges(matte, settingsOf(store.project).edges) };
}
