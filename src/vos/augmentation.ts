/** XMem++'s eleven altered copies of a reference, which prepare memory for changes of light, focus and pose. */
import { clamp } from '../base/geometry.ts';
import type { Plane, RgbaImage } from '../masks/types.ts';

interface Alteration {
  image(image: RgbaImage): RgbaImage;
  mask(mask: Plane): Plane;
}

function recolour(change: (value: number) => number): Alteration {
  return { image: (image) => ({ ...image, data: image.data.map(change) }), mask: (mask) => mask };
}

/** Moves each pixel away from the mean of its neighbourhood: −1 blurs, and above 0 sharpens. */
function refocus(radius: number, amount: number): Alteration {
  function image({ width, height, data }: RgbaImage): RgbaImage {
    const smooth = (from: ArrayLike<number>, side: number, step: number): Float32Array =>
      Float32Array.from(from, (_, i) => {
        const at = Math.floor(i / step) % side;
        let sum = 0;
        for (let d = -radius; d <= radius; d++) sum += from[i + (clamp(at + d, 0, side - 1) - at) * step];
        return sum / (2 * radius + 1);
      });
    const mean = smooth(smooth(data, width, 4), height, 4 * width);
    return { width, height, data: data.map((value, i) => value + amount * (value - mean[i])) };
  }
  return { image, mask: (mask) => mask };
}

/** [a, b, c, d] takes an offset from the centre in the result to one in the source. What lies outside is black. */
function warp([a, b, c, d]: number[]): Alteration {
  function apply<Raster extends RgbaImage | Plane>(raster: Raster): Raster {
    const { width, height, data } = raster;
    const channels = data.length / (width * height);
    const warped = data.slice().fill(0);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const [u, v] = [x + 0.5 - width / 2, y + 0.5 - height / 2];
        const [column, row] = [Math.floor(a * u + b * v + width / 2), Math.floor(c * u + d * v + height / 2)];
        if (column < 0 || row < 0 || column >= width || row >= height) continue;
        for (let k = 0; k < channels; k++)
          warped[(y * width + x) * channels + k] = data[(row * width + column) * channels + k];
      }
    }
    return { ...raster, data: warped };
  }
  return { image: apply, mask: apply };
}

const radians = (degrees: number): number => (degrees * Math.PI) / 180;

export const ALTERATIONS: readonly Alteration[] = [
  ...[1.5, 0.5].map((gain) => recolour((value) => value * gain)),
  recolour((value) => value & 0b1110_0000),
  refocus(1, 4),
  refocus(2, -1),
  ...[30, -30].map(radians).map((angle) => warp([Math.cos(angle), -Math.sin(angle), Math.sin(angle), Math.cos(angle)])),
  ...[0.5, 1.5].map((zoom) => warp([1 / zoom, 0, 0, 1 / zoom])),
  ...[20, -20].map(radians).map((angle) => warp([1, Math.tan(angle), 0, 1])),
];
