import { sameSize, type Size } from '../../../base/geometry.ts';
import type { RgbaImage } from '../../../masks/types.ts';
import type { Runtime, Session } from '../../../runtime/contract.ts';
import type { HostTensor, Tensor } from '../../../runtime/tensor.ts';
import type { Assets } from '../../contract.ts';
import { loadProgram } from '../../graph/lowering.ts';
import { column } from '../../graph/matrix.ts';
import { positionsFor } from '../../parts/bicubic.ts';
import { DEVIATION, MEAN } from '../../parts/canvas.ts';
import { readSafetensors } from '../../weights/safetensors.ts';
import type { Weight } from '../../weights/weights.ts';
import { backboneProgram, PATCH_VALUES } from './program.ts';
import { BACKBONE_FILE, PATCH, BACKBONE_WIDTH } from './weights.ts';

export { PATCH };

/** → [3, H, W] */
function normalise({ width, height, data }: RgbaImage): Float32Array {
  const area = width * height;
  const planes = new Float32Array(3 * area);
  for (let channel = 0; channel < 3; channel++) {
    const [gain, offset] = [1 / 255 / DEVIATION[channel], MEAN[channel] / DEVIATION[channel]];
    for (let i = 0; i < area; i++) planes[channel * area + i] = data[4 * i + channel] * gain - offset;
  }
  return planes;
}

/** [3, H, W] → one row for each patch, ordered [channel, y, x]. */
export function patchRows(planes: Float32Array, grid: Size): HostTensor {
  const data = new Float32Array(planes.length);
  const width = grid.width * PATCH;
  for (let line = 0, from = 0; from < planes.length; line++) {
    const channel = Math.floor(line / (grid.height * PATCH));
    const y = line % (grid.height * PATCH);
    let to = Math.floor(y / PATCH) * grid.width * PATCH_VALUES + (channel * PATCH + (y % PATCH)) * PATCH;
    for (const end = from + width; from < end; to += PATCH_VALUES) {
      for (let x = 0; x < PATCH; x++) data[to + x] = planes[from++];
    }
  }
  return { data, shape: [grid.width * grid.height, PATCH_VALUES] };
}

const shared = new WeakMap<Runtime, Promise<Backbone>>();

/** The frozen DINOv2 blocks under both heads, for any picture size. On WebGPU they run in 16-bit floats if it has them. */
export class Backbone {
  readonly #runtime: Runtime;
  readonly #session: Session<'taps'>;
  readonly #learntPositions: Weight;
  #positions?: { grid: Size; tensor: Tensor };

  private constructor(runtime: Runtime, session: Session<'taps'>, learntPositions: Weight) {
    this.#runtime = runtime;
    this.#session = session;
    this.#learntPositions = learntPositions;
  }

  /** A runtime has one backbone, for good. `exact` makes a separate one that never rounds activations. */
  static load(runtime: Runtime, assets: Assets, { exact = false } = {}): Promise<Backbone> {
    if (exact) return Backbone.#create(runtime, assets, true);
    if (!shared.has(runtime)) {
      const loading = Backbone.#create(runtime, assets, false);
      shared.set(runtime, loading);
      loading.catch(() => shared.delete(runtime));
    }
    return shared.get(runtime)!;
  }

  static async #create(runtime: Runtime, assets: Assets, exact: boolean): Promise<Backbone> {
    const weights = readSafetensors(BACKBONE_FILE, await assets(BACKBONE_FILE));
    const options = { exact, most: { cells: 2047 } };
    return new Backbone(
      runtime,
      await loadProgram(runtime, backboneProgram(weights), options),
      weights.get('positions'),
    );
  }

  /**
   * The image's sides are multiples of PATCH. With `cells`, the blocks see those patches alone.
   * → taps [patches, 1152], each layer-normalised; pixels [1, 3, H, W].
   */
  async encode(image: RgbaImage, cells?: Int32Array): Promise<{ taps: Tensor; pixels: Tensor }> {
    const grid = { width: image.width / PATCH, height: image.height / PATCH };
    const planes = normalise(image);
    using pixels = this.#runtime.tensor(planes, [1, 3, image.height, image.width]);
    using positions = this.#positionsFor(grid);
    const places = Int32Array.from({ length: cells?.length ?? grid.width * grid.height }, (_, place) => place);
    const indices = { cells: column(cells ?? places), places: column(places) };
    const { taps } = await this.#session.run({ patches: patchRows(planes, grid), positions, ...indices });
    return { taps, pixels: pixels.retain() };
  }

  #positionsFor(grid: Size): Tensor {
    if (!this.#positions || !sameSize(this.#positions.grid, grid)) {
      const tensor = this.#runtime.tensor(positionsFor(this.#learntPositions, grid), [
        grid.width * grid.height,
        BACKBONE_WIDTH,
      ]);
      this.#positions?.tensor.release();
      this.#positions = { grid, tensor };
    }
    return this.#positions.tensor.retain();
  }
}
