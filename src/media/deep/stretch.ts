/** Footage deeper than 8 bits is shown, tracked and exported through one linear mapping for the whole clip. */
import { InputError } from '../../base/errors.ts';
import { clamp } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { Raster } from '../../formats/tiff/contract.ts';
import type { RgbaImage } from '../../masks/types.ts';
import type { Depth, Levels } from '../contract.ts';
import { LevelSurvey } from './survey.ts';

export const SURVEYED_FRAMES = 12;
const FULL_16_BITS = { low: 0, high: 0xffff };
/** A colour picture that reaches this high is an ordinary one with finer steps, and is meant to look as it does. */
const ORDINARY_PEAK = 0x4000;
const LINEAR_WHITE = { low: 0, high: 1 };
const CURVE_STEPS = 0x4000;
/** From light in 0 to CURVE_STEPS, to sRGB in 8 bits. */
const SRGB_CURVE = Uint8ClampedArray.from({ length: CURVE_STEPS + 1 }, (_, step) => {
  const light = step / CURVE_STEPS;
  return 255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
});

export function isDeep({ values }: Raster): boolean {
  return !(values instanceof Uint8Array);
}

export class ContrastStretch {
  readonly depth: Depth;
  #levels: Levels;

  constructor(depth: Depth) {
    this.depth = depth;
    this.#levels = depth.automatic;
  }

  /** From frames spread over the clip. `read` gives undefined for one that is not deep. */
  static async measure(
    job: Job,
    count: number,
    read: (index: number) => Promise<Raster | undefined>,
  ): Promise<ContrastStretch> {
    const survey = new LevelSurvey();
    const steps = Math.min(count, SURVEYED_FRAMES);
    for (let step = 0; step < steps; step++) {
      job.advance('Measuring brightness', step, steps);
      const raster = await read(Math.round((step * (count - 1)) / Math.max(1, steps - 1)));
      if (!raster) continue;
      survey.add(raster);
      if (raster.linear) return new ContrastStretch({ automatic: LINEAR_WHITE, range: survey.range() });
      if (raster.channels > 2 && raster.values instanceof Uint16Array && survey.levels().high > ORDINARY_PEAK) {
        return new ContrastStretch({ automatic: FULL_16_BITS, range: FULL_16_BITS });
      }
    }
    return new ContrastStretch({ automatic: survey.levels(), range: survey.range() });
  }

  get levels(): Levels {
    return this.#levels;
  }

  /** Whether it is the mapping that a browser gives a 16-bit picture anyway. */
  get isPlain(): boolean {
    return this.#levels.low === FULL_16_BITS.low && this.#levels.high === FULL_16_BITS.high;
  }

  get note(): string {
    const { low, high } = this.depth.automatic;
    return (
      `The footage is deeper than 8 bits. For the whole clip, ${low} is black and ${high} is white, ` +
      'unless other levels are set (Settings, or --levels).'
    );
  }

  set(levels: Levels = this.depth.automatic): void {
    if (!(levels.low < levels.high)) {
      throw new InputError(`The level for black, ${levels.low}, must be below that for white, ${levels.high}.`);
    }
    this.#levels = levels;
  }
}

/** Opaque: what is transparent is black. `levels` apply to a deep raster alone. */
export function rasterToRgba(raster: Raster, levels: Levels = FULL_16_BITS): RgbaImage {
  const { width, height, channels, values, palette } = raster;
  const range = isDeep(raster) ? levels : { low: 0, high: 255 };
  const [low, high] = raster.whiteIsZero ? [range.high, range.low] : [range.low, range.high];
  const opaque = values instanceof Uint8Array ? 255 : values instanceof Uint16Array ? 0xffff : 1;
  const step = channels > 2 ? 1 : 0;
  const data = new Uint8ClampedArray(width * height * 4).fill(255);
  if (raster.linear) {
    const gain = CURVE_STEPS / (high - low);
    for (let from = 0, to = 0; to < data.length; from += channels, to += 4) {
      for (let c = 0; c < 3; c++)
        data[to + c] = SRGB_CURVE[Math.round(clamp((values[from + c * step] - low) * gain, 0, CURVE_STEPS))];
    }
    return { width, height, data };
  }
  for (let from = 0, to = 0; to < data.length; from += channels, to += 4) {
    const gain = (255 / (high - low)) * (channels % 2 === 0 ? values[from + channels - 1] / opaque : 1);
    for (let c = 0; c < 3; c++)
      data[to + c] = palette ? palette[values[from] * 4 + c] : (values[from + c * step] - low) * gain;
  }
  return { width, height, data };
}
