/** SAM as a click network. The image encoder runs once for each picture, and each prompt costs only the decoder. */
import type { Point, Size } from '../../base/geometry.ts';
import { maskProbabilityOf } from '../../masks/logits.ts';
import { mapPlane, resizeImage, resizePlane } from '../../masks/resample.ts';
import type { Plane, RgbaImage } from '../../masks/types.ts';
import { releaseAll, retainAll } from '../../runtime/tensor.ts';
import {
  type Carried,
  type ClickNetwork,
  type ClickSettings,
  type ClickView,
  EXTENTS,
  type Prompt,
} from '../contract.ts';
import { anchorIn, byArea, closestTo, pointsFor, stable, withoutSpecks } from './click-choices.ts';
import {
  bestOf,
  LOGIT,
  type MaskCandidate,
  type ImageEmbedding,
  type SamGraphs,
  type SamNetwork,
  type SamPoint,
  TOKEN,
  TRAINED_SIDE,
} from './contract.ts';

/** An object gets a closer look if it is smaller than this in SAM's view, and the picture has more pixels to show. */
const SMALL_OBJECT = 48;
/** The logit that stands for a stored mask's pixels. */
const SURE = 8;

export const SAM_CLICKS: ClickSettings = {
  threshold: 0.5,
  zoomIn: true,
  skipClicks: 0,
  targetSize: TRAINED_SIDE,
  expansion: 4,
  mirror: false,
  smallestCrop: 512,
};

class SamView implements ClickView {
  readonly #graphs: SamGraphs;
  readonly #embedding: ImageEmbedding;
  readonly #size: Size;

  constructor(graphs: SamGraphs, embedding: ImageEmbedding, size: Size) {
    this.#graphs = graphs;
    this.#embedding = retainAll(embedding);
    this.#size = size;
  }

  async predict(prompts: Prompt[], previous: Plane, carried: Carried = {}): Promise<Plane> {
    const { logits } = await this.#answer(prompts, previous, carried);
    carried.last = { view: this, logits };
    const clean = withoutSpecks(logits, pointsFor(prompts, this.#size));
    return mapPlane(resizePlane(clean, this.#size), maskProbabilityOf);
  }

  async preview(at: Point): Promise<Plane> {
    const points = pointsFor([{ kind: 'click', at, positive: true }], this.#size);
    return bestOf((await this.#graphs.decode(this.#embedding, points)).multimask).logits;
  }

  async embedding(): Promise<Plane & { channels: number }> {
    const side = TRAINED_SIDE / TOKEN;
    const data = await this.#embedding.coarse.read();
    return { width: side, height: side, channels: data.length / side ** 2, data };
  }

  async readings(prompts: Prompt[]): Promise<{ logits: Plane; iou: number }[]> {
    const points = pointsFor(prompts, this.#size);
    const { multimask } = await this.#graphs.decode(this.#embedding, points);
    return multimask.map(({ logits, iou }) => ({ logits: withoutSpecks(logits, points), iou }));
  }

  dispose(): void {
    releaseAll(this.#embedding);
  }

  async #answer(prompts: Prompt[], previous: Plane, carried: Carried): Promise<MaskCandidate> {
    const newest = prompts.at(-1)!;
    const points = pointsFor(prompts, this.#size);
    if (newest.kind === 'box' || !previous.data.some((probability) => probability > 0.5)) {
      const output = await this.#graphs.decode(this.#embedding, points);
      if (newest.kind !== 'click' || points.length > 1) return stable(output);
      const readings = byArea(output.multimask);
      carried.extent = newest.extent ?? EXTENTS[readings.indexOf(bestOf(readings))];
      return readings[EXTENTS.indexOf(carried.extent)];
    }
    const size = { width: TRAINED_SIDE / LOGIT, height: TRAINED_SIDE / LOGIT };
    const own = !carried.fromStored && carried.last?.view === this ? carried.last.logits : undefined;
    const mask = own ?? mapPlane(resizePlane(previous, size, 'area'), (share) => SURE * (2 * share - 1));
    // SAM was trained on clicks that begin on the object, so a mask that came with none is given one.
    const anchor: SamPoint[] = carried.fromStored ? [{ at: anchorIn(mask, points), label: 'positive' }] : [];
    const output = await this.#graphs.decode(this.#embedding, [...points, ...anchor], mask);
    return carried.fromStored ? closestTo(mask, output, points) : stable(output);
  }
}

export class SamClicker implements ClickNetwork {
  readonly name: string;
  readonly defaults = SAM_CLICKS;
  readonly prompts = ['click', 'box'] as const;
  readonly corrects = true;
  readonly previews = true;
  /** Held, so that tracking can share it. */
  readonly network: SamNetwork;
  readonly #graphs: SamGraphs;
  /** The last whole picture, which all objects' clicks share. */
  #kept?: { picture: RgbaImage; embedding: ImageEmbedding };

  constructor(network: SamNetwork) {
    this.name = network.name;
    this.network = network;
    // Unlike tracking, clicks need the size that SAM was trained at. The cheaper graphs were measured for tiny alone.
    this.#graphs = network.atSize(TRAINED_SIDE, { forClicks: network.variant === 'tiny' });
  }

  zoomsOn(object: Size, picture: Size): boolean {
    const [own, whole] = [object, picture].map(({ width, height }) => Math.max(width, height));
    return whole > 1.5 * TRAINED_SIDE && (own * TRAINED_SIDE) / whole < SMALL_OBJECT;
  }

  async look(picture: RgbaImage, zoomed: boolean): Promise<ClickView> {
    const size = { width: picture.width, height: picture.height };
    if (this.#kept?.picture === picture) return new SamView(this.#graphs, this.#kept.embedding, size);
    const embedding = await this.#graphs.encodeImage(
      resizeImage(picture, { width: TRAINED_SIDE, height: TRAINED_SIDE }),
    );
    const view = new SamView(this.#graphs, embedding, size);
    releaseAll(zoomed ? embedding : this.#kept?.embedding);
    if (!zoomed) this.#kept = { picture, embedding };
    return view;
  }

  dispose(): Promise<void> {
    releaseAll(this.#kept?.embedding);
    this.#kept = undefined;
    return this.#graphs.dispose();
  }
}
