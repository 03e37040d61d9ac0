import { readGreyPicture, readLabelPicture } from '../../src/formats/reading/label-picture.ts';
import type { LabelMap, Matte } from '../../src/masks/types.ts';
import { type DiskFile, readable } from '../input/disk.ts';

/** 1 where set, else 0. */
export interface ClickTruth {
  truth: Matte;
  ignored: Matte;
}

const IGNORED_GREY = 128;

/** Grey above 128 is the object, and 128 is ignored. A mask with nothing so light holds labels, which are merged. */
export async function readClickTruth(file: DiskFile): Promise<ClickTruth> {
  const picture = readable(file);
  const grey = await readGreyPicture(picture);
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
