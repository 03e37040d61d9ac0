import type { Size } from '../../base/geometry.ts';
import type { Picture } from './picture.ts';

/** Every nth row and column of a YUV picture, leaving at least `size`, so that little has to be converted. */
export function thinned(picture: Picture, size: Size): Picture {
  if (picture.kind !== 'yuv') return picture;
  const across = Math.max(1, Math.floor(picture.width / size.width));
  const down = Math.max(1, Math.floor(picture.height / size.height));
  const width = Math.floor(picture.width / across);
  const height = Math.floor(picture.height / down);
  const data = new (picture.depth > 8 ? Uint16Array : Uint8Array)(3 * width * height);
  let at = 0;
  const [y, u, v] = picture.planes.map(({ offset, stride }, plane) => {
    const { shiftX, shiftY, chromaStep } = plane > 0 ? picture : { shiftX: 0, shiftY: 0, chromaStep: 1 };
    for (let row = 0; row < height; row++) {
      const start = offset + ((row * down) >> shiftY) * stride;
      for (let x = 0; x < width; x++) data[at++] = picture.data[start + ((x * across) >> shiftX) * chromaStep];
    }
    return { offset: plane * width * height, stride: width };
  });
  return { ...picture, width, height, data, planes: [y, u, v], shiftX: 0, shiftY: 0, chromaStep: 1 };
}
