/** What f-BRS and RITM do around their networks: scaling, mirroring and refinement. Every resize aligns corners. */
import type { Size } from '../../base/geometry.ts';
import { roundHalfEven } from '../../base/rounding.ts';
import { mirrorPlane, resizePlane } from '../../masks/resample.ts';
import type { Plane, RgbaImage } from '../../masks/types.ts';
import { TensorScope, type Tensor } from '../../runtime/tensor.ts';
import type { Carried, ClickSettings, ClickView, Prompt } from '../contract.ts';
import { averageCopies, colourPlanes, readPlanes, stackPlanes } from '../parts/planes.ts';
import type { Recognised } from '../recognised.ts';
import { clickMaps, type PixelClick } from './click-maps.ts';
import { adjustmentOf, buildGraphs, type ClickArchitecture, type FbrsSessions } from './graphs.ts';
import { refine } from './refinement.ts';

/** The settings of the authors' benchmarks, with their demos' limit on size. */
const DEFAULTS: ClickSettings = {
  threshold: 0.49,
  zoomIn: true,
  skipClicks: 1,
  targetSize: 400,
  expansion: 1.4,
  mirror: true,
  smallestCrop: 200,
  longestSide: 800,
  networkClicks: 8,
};

/** The crop's own size, then each size that it is scaled to on its way to the network. */
function scalings(crop: Size, zoomed: boolean, { targetSize, longestSide = Infinity }: ClickSettings): Size[] {
  const sizes = [{ width: crop.width, height: crop.height }];
  const longest = (): number => Math.max(sizes[0].width, sizes[0].height);
  const scaleTo = (side: number): void => {
    const scaled = (length: number): number => Math.max(1, roundHalfEven(length * (side / longest())));
    sizes.unshift({ width: scaled(sizes[0].width), height: scaled(sizes[0].height) });
  };
  if (zoomed) scaleTo(targetSize);
  if (longest() > longestSide) scaleTo(longestSide);
  return sizes.reverse();
}

const scaleThrough = (plane: Plane, sizes: Size[]): Plane =>
  sizes.reduce<Plane>((scaled, size) => resizePlane(scaled, size, 'aligned'), plane);

class CropView implements ClickView {
  readonly #architecture: ClickArchitecture;
  readonly #sessions: FbrsSessions;
  readonly #settings: ClickSettings;
  readonly #sizes: Size[];
  /** Normalised, at the network's size. */
  readonly #colours: Plane[];
  /** F, and the clicks that went into it. */
  #cached?: { clicks: string; features: Tensor };

  constructor(
    architecture: ClickArchitecture,
    sessions: FbrsSessions,
    crop: RgbaImage,
    zoomed: boolean,
    settings: ClickSettings,
  ) {
    this.#architecture = architecture;
    this.#sessions = sessions;
    this.#settings = settings;
    this.#sizes = scalings(crop, zoomed, settings);
    this.#colours = colourPlanes(crop, architecture.colours).map((plane) => scaleThrough(plane, this.#sizes.slice(1)));
  }

  async predict(prompts: Prompt[], previous: Plane, carried: Carried = {}): Promise<Plane> {
    const clicks = this.#clicksOf(prompts);
    const features = await this.#features(clicks, previous);
    const logits = await this.#logits(features, clicks, carried);
    return scaleThrough(averageCopies(logits), this.#sizes.slice(0, -1).reverse());
  }

  dispose(): void {
    this.#cached?.features.release();
    this.#cached = undefined;
  }

  /** The clicks on the scaled crop, and on its mirror image if that is used. */
  #clicksOf(prompts: Prompt[]): PixelClick[][] {
    const crop = this.#sizes[0];
    const { width, height } = this.#colours[0];
    const clicks = prompts
      .filter((prompt) => prompt.kind === 'click')
      .map(({ at, positive }) => ({
        row: (height * Math.floor(at.y)) / crop.height,
        column: (width * Math.floor(at.x)) / crop.width,
        positive,
      }));
    const mirrored = clicks.map((click) => ({ ...click, column: width - 1 - click.column }));
    return this.#settings.mirror ? [clicks, mirrored] : [clicks];
  }

  async #features(clicks: PixelClick[][], previous: Plane): Promise<Tensor> {
    const { refinementSteps, networkClicks = Infinity } = this.#settings;
    const shown = refinementSteps ? clicks.map((list) => list.slice(0, networkClicks)) : clicks;
    const key = JSON.stringify(shown);
    if (shown[0].length < clicks[0].length && this.#cached?.clicks === key) return this.#cached.features;

    const { previousMask, encoding } = this.#architecture;
    const masks = previousMask ? [scaleThrough(previous, this.#sizes.slice(1))] : [];
    const facing = (planes: Plane[], copy: number): Plane[] => (copy > 0 ? planes.map(mirrorPlane) : planes);
    const { features } = await this.#sessions.trunk.run({
      image: stackPlanes(shown.map((_, copy) => facing(this.#colours, copy))),
      maps: stackPlanes(
        shown.map((list, copy) => [...facing(masks, copy), ...clickMaps(list, this.#colours[0], encoding)]),
      ),
    });
    this.#cached?.features.release();
    this.#cached = { clicks: key, features };
    return features;
  }

  /** One plane for each copy, at the size of the network's input. Refinement starts with the second click. */
  async #logits(features: Tensor, clicks: PixelClick[][], carried: Carried): Promise<Plane[]> {
    const { refinementSteps, threshold } = this.#settings;
    const [size] = this.#colours;
    const start = carried.adjustment ?? new Float32Array(2 * features.shape[1]);
    if (refinementSteps && clicks[0].length > 1) {
      const refined = await refine(
        { session: this.#sessions.loss, features, clicks, size, threshold },
        start,
        refinementSteps,
      );
      carried.adjustment = refined.variables;
      return refined.logits;
    }
    using scope = new TensorScope();
    const { logits } = scope.own(await this.#sessions.head.run({ features, adjustment: adjustmentOf(start) }));
    return (await readPlanes(logits)).map((plane) => resizePlane(plane, size, 'aligned'));
  }
}

/** `refinementSteps` is the network's default. */
export function clickPredictor(architecture: ClickArchitecture, refinementSteps: number): Recognised {
  // Only to check the weights: a checkpoint may be described and never run, and graphs hold a copy of it.
  buildGraphs(architecture);
  return {
    network: architecture.name,
    role: 'clicks',
    async load(runtime) {
      const sessions = await buildGraphs(architecture)(runtime);
      return {
        name: architecture.name,
        defaults: { ...DEFAULTS, refinementSteps },
        prompts: ['click'],
        look: async (crop, zoomed, settings) => new CropView(architecture, sessions, crop, zoomed, settings),
        async dispose() {
          for (const session of Object.values(sessions)) await session.dispose();
        },
      };
    },
  };
}
