import type { Size } from '../../base/geometry.ts';

export type Samples =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

/** A picture's numbers as stored, upright. They are ready to show only if they are a Uint8Array. */
export interface Raster extends Size {
  /** Grey, grey with alpha, RGB or RGBA. */
  channels: number;
  values: Samples;
  /** 256 × RGBA, if the values are indices. */
  palette?: Uint8Array;
  lossy?: boolean;
  /** It is shown as a negative. ImageJ and tifffile save binary masks so, with the object still the higher value. */
  whiteIsZero?: boolean;
  /** The values are light itself, with 1 for white, and need a display's curve. */
  linear?: boolean;
}

/** In either byte order, classic or BigTIFF. */
export function isTiff([a, b, c, d]: Uint8Array): boolean {
  const version = a === 0x49 ? c + 256 * d : d + 256 * c;
  return a === b && (a === 0x49 || a === 0x4d) && (version === 42 || version === 43);
}
