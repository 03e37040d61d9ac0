import type { Size } from '../../../base/geometry.ts';
import { emptyPlane, mapPlane, mirrorImage, mirrorPlane, resizeImage, resizePlane } from '../../../masks/resample.ts';
import type { Plane, RgbaImage } from '../../../masks/types.ts';
import type { Runtime } from '../../../runtime/contract.ts';
import { releaseAll, retainAll, type Tensors, TensorScope } from '../../../runtime/tensor.ts';
import type { ClickNetwork, ClickSettings, ClickView, Prompt } from '../../contract.ts';
import type { Weights } from '../../weights/weights.ts';
import { type Backbone, PATCH } from '../backbone/backbone.ts';
import { type ClickSessions, loadClickSessions } from './sessions.ts';
import { gridFor, mapShape, PATCH_ON_CANVAS, scaledSize } from '../grid.ts';
import { marksOf, promptMaps } from './prompt-maps.ts';

export const LIGHT_CLICKS: ClickSettings = {
  threshold: 0.5,
  zoomIn: true,
  skipClicks: -1,
  targetSize: 22 * PATCH,
  expansion: 1.4,
  mirror: false,
  smallestCrop: 96,
};

export class LightClicker implements ClickNetwork {
  readonly name = 'Light';
  readonly prompts = ['click', 'scribble', 'box'] as const;
  readonly corrects = true;
  /** A crop keeps its shape, and is scaled to the area of a square of `targetSize`. */
  readonly defaults = LIGHT_CLICKS;
  readonly #runtime: Runtime;
  readonly #backbone: Pick<Backbone, 'encode'>;
  readonly #head: Weights;
  /** By grid. Sides are even, so one target size has few. */
  readonly #sessions = new Map<string, ClickSessions>();

  constructor(runtime: Runtime, backbone: Pick<Backbone, 'encode'>, head: Weights) {
    this.#runtime = runtime;
    this.#backbone = backbone;
    this.#head = head;
  }

  async look(crop: RgbaImage, _zoomed: boolean, { targetSize, mirror }: ClickSettings): Promise<ClickView> {
    const grid = gridFor(crop, (targetSize / PATCH) ** 2);
    const sessions = await this.#sessionsFor(grid);
    const image = resizeImage(crop, scaledSize(grid, PATCH));
    using scope = new TensorScope();
    const frames: Tensors[] = [];
    for (const seen of mirror ? [image, mirrorImage(image)] : [image]) {
      frames.push(scope.own(await sessions.look.run(scope.own(await this.#backbone.encode(seen)))));
    }
    retainAll(frames);
    return {
      predict: (prompts, previous) => predict(sessions, grid, frames, prompts, previous),
      dispose: () => releaseAll(frames.splice(0)),
    };
  }

  async dispose(): Promise<void> {
    for (const { look, predict } of this.#sessions.values()) await Promise.all([look.dispose(), predict.dispose()]);
    this.#sessions.clear();
  }

  async #sessionsFor(grid: Size): Promise<ClickSessions> {
    const name = `${grid.width}×${grid.height}`;
    if (!this.#sessions.has(name)) this.#sessions.set(name, await loadClickSessions(this.#runtime, this.#head, grid));
    return this.#sessions.get(name)!;
  }
}

/** `frames` are the crop's features and, if there are two, its mirror image's. Their logits are averaged. */
async function predict(
  sessions: ClickSessions,
  grid: Size,
  frames: Tensors[],
  prompts: Prompt[],
  previous: Plane,
): Promise<Plane> {
  const canvas = scaledSize(grid, PATCH_ON_CANVAS);
  // A box asks for the object in it afresh.
  const before = prompts.at(-1)?.kind === 'box' ? emptyPlane(canvas) : resizePlane(previous, canvas, 'area');
  const mean = emptyPlane(canvas);
  for (const [index, frame] of frames.entries()) {
    const orient = (plane: Plane): Plane => (index > 0 ? mirrorPlane(plane) : plane);
    const maps = promptMaps(marksOf(prompts, previous, scaledSize(grid, PATCH), index > 0), grid);
    const mask = { data: orient(before).data, shape: mapShape(1, grid, PATCH_ON_CANVAS) };
    using logits = (await sessions.predict.run({ ...frame, ...maps, previous: mask })).logits;
    orient({ ...canvas, data: await logits.read() }).data.forEach(
      (logit, i) => (mean.data[i] += logit / frames.length),
    );
  }
  return mapPlane(resizePlane(mean, previous), (logit) => 1 / (1 + Math.exp(-logit)));
}
