/** Applies what the user said of grey pictures, in place of a guess. */
import type { MasksAre } from '../contract.ts';
import { colourKeys, GREY_STEP, TRANSPARENT } from './decode.ts';
import type { MaskPicture } from './types.ts';

/** How far compression parts the channels of a grey. */
const GREY_SPREAD = 48;

export function interpret(picture: MaskPicture, masksAre: MasksAre | undefined): MaskPicture {
  if (masksAre === 'matte') return asMatte(picture);
  if (masksAre !== 'labels' || picture.lossy || picture.kind === 'indexed') return picture;
  if (picture.kind === 'grey') return { ...picture, exact: true };
  const keys = colourKeys(picture);
  if (keys.some((key) => key !== TRANSPARENT && key % GREY_STEP !== 0)) return picture;
  const { width, height } = picture;
  return {
    kind: 'grey',
    width,
    height,
    exact: true,
    values: Uint8Array.from(keys, (key) => Math.max(0, key) / GREY_STEP),
  };
}

export function looksGrey({ kind, values }: MaskPicture): boolean {
  if (kind !== 'colour') return kind === 'grey';
  for (let i = 0; i < values.length; i += 4) {
    if (Math.abs(values[i] - values[i + 1]) > GREY_SPREAD || Math.abs(values[i + 2] - values[i + 1]) > GREY_SPREAD)
      return false;
  }
  return true;
}

/** White where the picture is at least half opaque, or else at least half bright. */
function asMatte(picture: MaskPicture): MaskPicture {
  const { width, height } = picture;
  const keys = colourKeys(picture);
  const byAlpha = keys.includes(TRANSPARENT);
  const values = new Uint8Array(keys.length);
  for (let i = 0; i < values.length; i++) {
    // A channel is at least half bright if its top bit is set.
    values[i] = (byAlpha ? keys[i] !== TRANSPARENT : keys[i] & 0x808080) ? 255 : 0;
  }
  return { kind: 'grey', width, height, values };
}
