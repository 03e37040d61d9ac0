/** Single masks for scoring, at their own size. PNG and BMP need no browser. */
import type { InputFile } from '../../base/files.ts';
import { emptyLabels, idsIn, matteOf } from '../../masks/label-map.ts';
import { VOID } from '../../masks/palette.ts';
import type { LabelMap, Matte } from '../../masks/types.ts';
import { colourKeys, decodeMaskPicture, TRANSPARENT } from '../pictures/decode.ts';
import { buildLegend } from '../pictures/legend.ts';
import { labelPixels, surveyPicture } from '../pictures/survey.ts';

/** Indices or grey values as stored, void included, but a 0/255 matte is object 1. Colours are read as on import. */
export async function readLabelPicture(file: InputFile): Promise<LabelMap> {
  const picture = await decodeMaskPicture(file);
  const { width, height } = picture;
  if (picture.kind !== 'colour' && picture.values instanceof Uint8Array && !picture.lossy) {
    const labels = { width, height, data: picture.values };
    if (picture.kind === 'indexed' || idsIn(labels)[0] !== VOID) return labels;
    return { width, height, data: matteOf(labels, VOID).data.map((value) => value & 1) };
  }
  if (picture.kind === 'grey' && picture.holdsIds) return { width, height, data: picture.values };
  const survey = surveyPicture(picture, file.path);
  return labelPixels(picture, survey, buildLegend([survey], file.path).ids[0]);
}

/** The brightness of each pixel, whatever the file's kind; transparent is 0. Our 16-bit labels are white. */
export async function readGreyPicture(file: InputFile): Promise<Matte> {
  const picture = await decodeMaskPicture(file);
  const grey = emptyLabels(picture);
  if (picture.kind === 'grey' && picture.holdsIds)
    return { ...grey, data: Uint8Array.from(picture.values, (id) => id && 255) };
  colourKeys(picture).forEach((key, i) => {
    if (key !== TRANSPARENT) grey.data[i] = Math.max(key >> 16, (key >> 8) & 255, key & 255);
  });
  return grey;
}
