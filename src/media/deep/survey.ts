import type { Raster } from '../../formats/tiff/contract.ts';
import type { Levels } from '../contract.ts';

const SAMPLES_A_FRAME = 30_000;
/** The share of the values at each end that does not count as the bulk. */
const TAIL = 0.001;
/** How far the levels reach past the bulk for something small and bright, in widths of the bulk. */
const REACH = 2;

/** Finds levels that a dead pixel does not spoil, and that a small bright object does not fall outside. */
export class LevelSurvey {
  readonly #samples: number[] = [];
  /** The extremes of single values, and those that a whole block of 2×2 pixels reaches. */
  readonly #pixels = { low: Infinity, high: -Infinity };
  readonly #blocks = { low: Infinity, high: -Infinity };

  add({ width, channels, values }: Raster): void {
    const row = width * channels;
    const colours = channels > 2 ? 3 : 1;
    const stride = Math.ceil(values.length / channels / SAMPLES_A_FRAME) | 1;
    const pixels = this.#pixels;
    const blocks = this.#blocks;
    for (let pixel = 0, at = 0; at < values.length; pixel++, at += channels) {
      for (let i = at; i < at + colours; i++) {
        const value = values[i];
        if (!Number.isFinite(value)) continue;
        if (pixel % stride === 0) this.#samples.push(value);
        if (value < pixels.low) pixels.low = value;
        if (value > pixels.high) pixels.high = value;
        if (value >= blocks.low && value <= blocks.high) continue;
        const block = [value, values[i + channels], values[i + row], values[i + row + channels]];
        if (!block.every(Number.isFinite)) continue;
        blocks.low = Math.min(blocks.low, Math.max(...block));
        blocks.high = Math.max(blocks.high, Math.min(...block));
      }
    }
  }

  range(): Levels {
    const { low, high } = this.#pixels;
    if (low > high) return { low: 0, high: 1 };
    return rounded({ low, high: high > low ? high : low + 1 });
  }

  levels(): Levels {
    const sorted = Float64Array.from(this.#samples).sort();
    const tail = Math.floor(sorted.length * TAIL);
    const [low, high] = [sorted[tail], sorted[sorted.length - 1 - tail]];
    if (!(high > low)) return this.range();
    const reach = REACH * (high - low);
    return rounded({
      low: Math.min(low, Math.max(this.#blocks.low, low - reach)),
      high: Math.max(high, Math.min(this.#blocks.high, high + reach)),
    });
  }
}

/** To a ten-thousandth of their span or finer, so that fractions are short to write. */
function rounded({ low, high }: Levels): Levels {
  const decimals = Math.min(100, Math.max(0, Math.ceil(4 - Math.log10(high - low))));
  return { low: Number(low.toFixed(decimals)), high: Number(high.toFixed(decimals)) };
}
