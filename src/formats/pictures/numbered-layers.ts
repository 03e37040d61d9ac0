/** Pictures that lie along an axis of objects: the channels of a stack, or an array's first axis. */
import { InputError } from '../../base/errors.ts';
import { sameSize, type Size } from '../../base/geometry.ts';
import { cropMask } from '../../masks/cropped.ts';
import { idsIn } from '../../masks/label-map.ts';
import type { Matte } from '../../masks/types.ts';
import { defaultObjectName } from '../files/names.ts';
import type { Raster } from '../tiff/contract.ts';
import { fromRaster } from './from-raster.ts';
import { interpret } from './interpret.ts';
import type { ObjectLayer, Layers, MaskPicture } from './types.ts';

/** In a network's output for all classes, nearly every pixel is in one layer. Soft edges leave a few in none. */
const COVERED_SHARE = 0.98;

/** Objects 1 onwards. Where the layers share out the whole picture, and the first spans it, that is the background. */
export async function numberedLayers(
  path: string,
  size: Size,
  count: number,
  rasterOf: (layer: number) => Promise<Raster>,
): Promise<Layers> {
  const masks: ObjectLayer['mask'][] = [];
  const covered = new Uint8Array(size.width * size.height);
  for (let layer = 0; layer < count; layer++) {
    const matte = oneObject(fromRaster(await rasterOf(layer), path), path);
    for (let i = 0; i < covered.length; i++) if (matte.data[i]) covered[i] = 1;
    masks.push(cropMask(matte));
  }
  const share = covered.reduce((sum, value) => sum + value, 0) / covered.length;
  const [first] = masks;
  const hasBackground = count > 1 && share >= COVERED_SHARE && first !== undefined && sameSize(first.box, size);
  const layers = masks.slice(Number(hasBackground)).map((mask, i) => numberedLayer(i + 1, mask));
  return {
    ...size,
    layers,
    note: hasBackground ? 'The first layer fills what the others leave, and was read as background.' : undefined,
  };
}

export function numberedLayer(id: number, mask: ObjectLayer['mask']): ObjectLayer {
  return { key: String(id), object: { id, name: defaultObjectName(id) }, mask };
}

/** Not 0 on the object. Its pixels may hold any one id, or its opacity. */
export function oneObject(picture: MaskPicture, path: string): Matte {
  const { width, height, values } = picture;
  const ids = picture.kind === 'colour' ? undefined : idsIn({ width, height, data: values });
  if (ids && ids.length <= 1) return { width, height, data: Uint8Array.from(values, (value) => value && 255) };
  if (ids && ids.at(-1)! < 256 ** values.BYTES_PER_ELEMENT / 2) {
    throw new InputError(
      `${path} holds several pictures for one frame, and they have several objects each. Save the one that is wanted on its own.`,
    );
  }
  return { width, height, data: interpret(picture, 'matte').values as Uint8Array };
}
