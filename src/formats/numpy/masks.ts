/** A NumPy array as masks. Its axes have no names, so they are told by their lengths. */
import { InputError } from '../../base/errors.ts';
import type { InputFile } from '../../base/files.ts';
import { checkClaimedSize } from '../../masks/size-limits.ts';
import type { ClipLayout } from '../contract.ts';
import { fromRaster } from '../pictures/from-raster.ts';
import { numberedLayers } from '../pictures/numbered-layers.ts';
import type { MaskFile } from '../pictures/types.ts';
import { hasShapeOf } from '../reading/mask-size.ts';
import { checkObjectCount } from '../reading/object-ids.ts';
import { checkFrameCount } from '../stacks/frame-count.ts';
import type { Raster } from '../tiff/contract.ts';
import { openNpy } from './npy.ts';

/** Greys up to this are too dark to be opacity. */
const HIGHEST_PLAIN_ID = 32;

/** The last two neighbouring axes that have the frames' size, or else their shape: the rows, and the columns. */
export function pictureAxes(shape: number[], clip: ClipLayout): [number, number] | undefined {
  const sizes = shape.slice(1).map((width, rows) => ({ width, height: shape[rows] }));
  const exact = sizes.findLastIndex(({ width, height }) => width === clip.width && height === clip.height);
  // A table of a few boxes has nearly any shape.
  const scaled = sizes.findLastIndex((size) => Math.min(size.width, size.height) > 8 && hasShapeOf(size, clip));
  const rows = exact >= 0 ? exact : scaled;
  return rows < 0 ? undefined : [rows, rows + 1];
}

/** `runsInTime` tells whether the file's one other axis, of this length, counts frames and not objects. */
export async function openArrayMasks(
  file: InputFile,
  clip: ClipLayout,
  runsInTime: (length: number) => boolean,
): Promise<MaskFile> {
  const { path } = file;
  const { shape, type } = await openNpy(file);
  const picture: number[] = pictureAxes(shape, clip) ?? [];
  const size = { width: shape[picture[1]], height: shape[picture[0]] };
  checkClaimedSize(path, size);
  const last = shape.length - 1;
  const channels = type === 'u1' && last > picture[1] && [3, 4].includes(shape[last]) ? shape[last] : 1;
  const others = [...shape.keys()].filter((axis) => !picture.includes(axis) && shape[axis] !== 1);
  const isColour = channels > 1 && !(await holdsOnlyOnes(file, [...picture, last]));
  if (isColour) picture.push(others.pop()!);
  if (others.length > 2) {
    throw new InputError(`${path} has the shape (${shape.join(', ')}): more axes than frames, objects and a picture.`);
  }
  const frames = clip.frameNames.length;
  const inTime =
    others.length === 2
      ? (others.find((axis) => shape[axis] === frames) ?? others[0])
      : others.find((axis) => runsInTime(shape[axis]));
  const byObject = others.find((axis) => axis !== inTime);
  const count = inTime === undefined ? 1 : shape[inTime];
  checkFrameCount(path, count);

  // A file for each frame is opened for each reading, since one from a zip would otherwise stay unpacked.
  const kept = count > 1 ? await openNpy(file) : undefined;
  async function rastersAt(time: number): Promise<(object: number) => Promise<Raster>> {
    const array = kept ?? (await openNpy(file));
    return async (object) => {
      const at = shape.map((_, axis) => (axis === inTime ? time : axis === byObject ? object : 0));
      return { ...size, channels: isColour ? channels : 1, values: await array.read(picture, at) };
    };
  }
  const doubt = others.length === 1 && count !== frames ? 'its first axis may count objects on one frame' : undefined;
  if (byObject !== undefined) {
    checkObjectCount(path, shape[byObject]);
    return { count, layers: async (time) => numberedLayers(path, size, shape[byObject], await rastersAt(time)) };
  }
  return {
    count,
    doubt,
    async picture(time) {
      const raster = await (await rastersAt(time))(0);
      const found = fromRaster(raster, path);
      const areIds = raster.values instanceof Uint8Array && raster.values.every((value) => value <= HIGHEST_PLAIN_ID);
      return found.kind === 'grey' && areIds ? { ...found, exact: true } : found;
    },
  };
}

/** Three or four values for a pixel are its colour, unless they only say which objects it is in. */
async function holdsOnlyOnes(file: InputFile, axes: number[]): Promise<boolean> {
  const values = await (await openNpy(file)).read(axes, []);
  return values.includes(1) && values.every((value) => value <= 1);
}
