/** The views that need the whole frame, however little of it is in sight: matting, backgrounds and privacy. */
import { fitWithin, type Size } from '../../base/geometry.ts';
import { SerialQueue } from '../../base/serial-queue.ts';
import { composite } from '../../masks/backdrops.ts';
import { flatten, resizeMasks } from '../../masks/cropped.ts';
import { resizeLabels } from '../../masks/label-map.ts';
import { renderView } from '../../masks/overlay.ts';
import { applyEdges, hasEdges } from '../../masks/morphology.ts';
import { redact } from '../../masks/redaction.ts';
import { DEFAULT_REDACTION, type Matte, type RgbaImage } from '../../masks/types.ts';
import { estimateAlpha } from '../../matting/alpha.ts';
import type { Cutter } from '../../matting/cutter.ts';
import { estimateForeground } from '../../matting/foreground.ts';
import { type MattedObject, softWidths } from '../../matting/soft-widths.ts';
import type { Solver } from '../../matting/solver.ts';
import { type Backdrop, openBackdrop } from './backgrounds.ts';
import type { StudioFootage } from '../projects/footage.ts';
import type { ViewStyle } from '../contract.ts';
import { openCutter, trackedMatte } from './cut-outs.ts';
import { patchesFor } from '../exporting/patches.ts';
import type { MaskStore } from '../editing/mask-store.ts';

/** The longer side at which a draft is matted. */
const DRAFT_SIDE = 640;

interface Layers {
  image: RgbaImage;
  matte: Matte;
}

export function showsMatting({ mode, matting }: ViewStyle): boolean {
  return matting === true && (mode === 'cutout' || mode === 'matte');
}

export function needsWholeFrame(view: ViewStyle): boolean {
  return showsMatting(view) || view.mode === 'privacy' || (view.mode === 'cutout' && view.background !== undefined);
}

export class WholeViews {
  readonly #masks: MaskStore;
  readonly #cutter: Cutter;
  readonly #queue = new SerialQueue();
  /** The last frame that was matted in full. Zooming, panning and a new background all start from it. */
  #matted: (Layers & { key: string }) | undefined;
  #backdrop: { key: unknown; backdrop: Promise<Backdrop> } | undefined;

  constructor(masks: MaskStore, clip: () => StudioFootage, solver: Solver) {
    this.#masks = masks;
    this.#cutter = openCutter(masks, async (frame) => clip().reader('matting').pixels(frame), solver);
  }

  /** Mattes a frame as an export would, for `draw` to use. It does nothing if by its turn it is no longer wanted. */
  matte(frame: number, view: ViewStyle, isWanted: () => boolean): Promise<void> {
    return this.#queue.run(async () => {
      const key = this.#keyOf(frame, view);
      if (this.#matted?.key === key || !isWanted()) return;
      const matte = await this.#cutter.matte(frame, this.#targets(view));
      this.#matted = { key, matte, image: await this.#cutter.foreground(frame, matte) };
    });
  }

  /** The whole frame in this view, at about `size`. Unless `matte` went before, matting is a small, quick draft. */
  async draw(frame: number, view: ViewStyle, size: Size, read: (size: Size) => Promise<RgbaImage>): Promise<RgbaImage> {
    if (view.mode === 'privacy') return this.#redacted(frame, view, await read(size));
    const layers = await this.#layers(frame, view, size, read);
    const { image } = layers;
    const scale = image.width / this.#masks.store.project.width;
    const edges = view.edges && { grow: view.edges.grow * scale, feather: view.edges.feather * scale };
    const matte = hasEdges(edges) ? applyEdges(layers.matte, edges) : layers.matte;
    const backdrop = await this.#backdropOf(view);
    if (backdrop) return composite(image, matte, backdrop(image, matte));
    return renderView(image, matte, { mode: view.mode, objects: [], matte });
  }

  async #redacted(frame: number, view: ViewStyle, image: RgbaImage): Promise<RgbaImage> {
    const ids = this.#targets(view).map(({ id }) => id);
    const { masks, ...source } = await this.#masks.read(frame, ids);
    const patches = patchesFor(this.#masks.store.project, resizeMasks(masks, source, image), image, view.redact);
    return redact(image, patches, view.redaction ?? DEFAULT_REDACTION, image.width / source.width);
  }

  async #layers(frame: number, view: ViewStyle, size: Size, read: (size: Size) => Promise<RgbaImage>): Promise<Layers> {
    if (showsMatting(view) && this.#matted?.key === this.#keyOf(frame, view)) return this.#matted;
    const targets = this.#targets(view);
    const ids = targets.map(({ id }) => id);
    const masks = await this.#masks.read(frame, ids);
    const labels = flatten(masks.masks, masks);
    const image = await read(showsMatting(view) ? fitWithin(size, DRAFT_SIDE) : size);
    if (!showsMatting(view)) return { image, matte: resizeLabels(trackedMatte(masks, ids), image) };
    const widths = softWidths(resizeLabels(labels, image), targets, image.width / masks.width);
    const matte = estimateAlpha(image, widths);
    return { image: view.mode === 'matte' ? image : estimateForeground(image, matte), matte };
  }

  #targets({ targets }: ViewStyle): MattedObject[] {
    return this.#masks.store.project.objects.filter(({ id, hidden }) => targets?.includes(id) ?? !hidden);
  }

  #keyOf(frame: number, view: ViewStyle): string {
    const keysOf = (id: number) => [frame - 1, frame, frame + 1].map((each) => this.#masks.store.entry(each, id)?.key);
    return JSON.stringify([frame, this.#targets(view).map(({ id, band }) => [id, band, keysOf(id)])]);
  }

  /** Nothing while the project has no picture to put there. */
  #backdropOf({ mode, background }: ViewStyle): Promise<Backdrop> | undefined {
    const { store } = this.#masks;
    const key = background === 'layer' ? JSON.stringify(store.project.layer) : background;
    if (mode !== 'cutout' || background === undefined || key === undefined) return undefined;
    if (this.#backdrop?.key !== key) this.#backdrop = { key, backdrop: openBackdrop(background, store) };
    return this.#backdrop.backdrop;
  }
}
