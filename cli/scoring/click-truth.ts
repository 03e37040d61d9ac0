/** The data sets on which click models are scored, in RITM's layouts. */
import { join } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { stemOf } from '../../src/base/files.ts';
import { groupBy } from '../../src/formats/files/names.ts';
import { readGreyPicture, readLabelPicture } from '../../src/formats/reading/label-picture.ts';
import type { LabelMap, Matte } from '../../src/masks/types.ts';
import { type DiskFile, isFolder, picturesIn, readable } from '../input/disk.ts';

/** 1 where set, else 0. */
export interface ClickTruth {
  truth: Matte;
  ignored: Matte;
}

export interface ClickSample {
  name: string;
  image: DiskFile;
  mask: DiskFile;
  /** Whether any colour but black is the object. */
  isColoured: boolean;
}

const IGNORED_GREY = 128;
/** Berkeley's and our own, GrabCut's, and that of DAVIS and COCO_MVal. */
const LAYOUTS = [
  { images: 'images', masks: 'masks', isColoured: false },
  { images: 'data_GT', masks: 'boundary_GT', isColoured: false },
  { images: 'img', masks: 'gt', isColoured: true },
];

/** One for each mask. A picture of several objects has the masks `NAME_1`, `NAME_2` and so on. */
export function listStills(root: string): ClickSample[] {
  const layout = LAYOUTS.find(({ images }) => isFolder(join(root, images)));
  if (!layout) {
    const known = LAYOUTS.map(({ images, masks }) => `${images}/ and ${masks}/`).join(', or ');
    throw new InputError(`${root} has no ${known}. If it has a folder for each split, choose one with --split.`);
  }
  const images = picturesIn(join(root, layout.images));
  if (images.length === 0) throw new InputError(`${join(root, layout.images)} holds no pictures.`);
  const names = new Set(images.map(({ path }) => stemOf(path)));
  const masksOf = groupBy(picturesIn(join(root, layout.masks)), ({ path }) =>
    names.has(stemOf(path)) ? stemOf(path) : stemOf(path).replace(/_\d+$/, ''),
  );
  return images.flatMap((image) => {
    const masks = masksOf.get(stemOf(image.path));
    if (!masks)
      throw new InputError(`${image.path} has no mask called ${stemOf(image.path)} in ${join(root, layout.masks)}.`);
    return masks.map((mask) => ({ name: stemOf(mask.path), image, mask, isColoured: layout.isColoured }));
  });
}

/** Grey above 128 is the object, and 128 is ignored. A mask with nothing so light holds labels, which are merged. */
export async function readClickTruth({ mask, isColoured }: ClickSample): Promise<ClickTruth> {
  const picture = readable(mask);
  const grey = await readGreyPicture(picture);
  if (isColoured) return { truth: where(grey, (value) => value > 0), ignored: where(grey, () => false) };
  if (grey.data.some((value) => value > IGNORED_GREY)) {
    return {
      truth: where(grey, (value) => value > IGNORED_GREY),
      ignored: where(grey, (value) => value === IGNORED_GREY),
    };
  }
  const labels = await readLabelPicture(picture);
  return { truth: where(labels, (id) => id > 0), ignored: where(labels, () => false) };
}

function where({ width, height, data }: LabelMap, test: (value: number) => boolean): Matte {
  return { width, height, data: Uint8Array.from(data, (value) => Number(test(value))) };
}
