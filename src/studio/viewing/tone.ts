import type { RgbaImage } from '../../masks/types.ts';

/** How footage is shown, to bring out an edge. Each is a factor, and 1 changes nothing. */
export interface Tone {
  brightness: number;
  /** About middle grey. */
  contrast: number;
  /** Above 1, it lifts the shadows. */
  gamma: number;
}

/** In place. Alpha stays as it is. */
export function applyTone({ data }: RgbaImage, { brightness, contrast, gamma }: Tone): void {
  const table = Uint8ClampedArray.from({ length: 256 }, (_, value) => {
    const lit = brightness * (value / 255) ** (1 / gamma);
    return 255 * (0.5 + contrast * (lit - 0.5));
  });
  for (let at = 0; at < data.length; at += 4) {
    data[at] = table[data[at]];
    data[at + 1] = table[data[at + 1]];
    data[at + 2] = table[data[at + 2]];
  }
}
