/** Decides how to read one picture, and reads it so. */
import { InputError } from '../../base/errors.ts';
import { LIMITS } from '../../base/limits.ts';
import { areas, emptyLabelsFor, usedSpan } from '../../masks/label-map.ts';
import { davisColour } from '../../masks/palette.ts';
import type { LabelMap } from '../../masks/types.ts';
import {
  BLACK,
  distance,
  edgePixels,
  isPlottedZero,
  isWidenedGrey,
  MID_GREY,
  nearest,
  pack,
  TRIMAP_COLOURS,
  WHITE,
} from './colour-space.ts';
import { colourKeys, GREY_STEP, TRANSPARENT } from './decode.ts';
import { dominantColours, type KeyPicture } from './dominant-colours.ts';
import { snapToShades } from './snap.ts';
import type { MaskPicture, Shade, Survey } from './types.ts';
import { areObjects } from './wide-values.ts';

/** In pixels. GrabCut's are about three wide. */
const WIDEST_UNKNOWN_BAND = 12;
/** A 16-bit value above this is more often opacity than an id. */
const BRIGHT = 40_000;

export class PhotographError extends InputError {}

/** With `asMatte`, the picture is known to be one object's opacity. `name` is for messages. */
export function surveyPicture(picture: MaskPicture, name: string, asMatte = false): Survey {
  if (asMatte) return surveyOpacity(picture);
  const stored = storedShades(picture, name);
  if (stored && (picture.kind === 'grey' || stored.every(isDavisShade))) return { reading: 'indices', shades: stored };

  const keyed = keyPicture(picture);
  const found = dominantColours(keyed);
  const hasTransparency = keyed.keys.includes(TRANSPARENT);
  if (!found && hasTransparency) return surveyOpacity(picture);
  if (!found) throw new PhotographError(`${name} looks like a photograph, not a mask: it has no areas of flat colour.`);
  if (stored && !found.soft && startsWithBackground(stored)) return { reading: 'indices', shades: stored };
  if (isTrimap(keyed, found.shades)) return { reading: 'colours', shades: found.shades, trimap: true };
  if (!found.shades.some(({ colour }) => colour === BLACK || colour === TRANSPARENT)) countEdges(keyed, found.shades);
  return { reading: found.soft ? 'snapped' : 'colours', shades: found.shades, lossy: picture.lossy };
}

function countEdges(picture: KeyPicture, shades: Shade[]): void {
  const colours = shades.map(({ colour }) => colour);
  for (const pixel of edgePixels(picture)) {
    const shade = shades[nearest(picture.keys[pixel], colours)];
    shade.edgePixels = (shade.edgePixels ?? 0) + 1;
  }
}

/** At the picture's own size. `ids` has an id, or 0, for each of the survey's shades. */
export function labelPixels(picture: MaskPicture, { reading, shades }: Survey, ids: readonly number[]): LabelMap {
  const labels = emptyLabelsFor(
    picture,
    ids.reduce((largest, id) => Math.max(largest, id), 0),
  );
  const { data } = labels;
  if (reading === 'indices') {
    const table = new Uint16Array(256 ** picture.values.BYTES_PER_ELEMENT);
    shades.forEach(({ index = 0 }, shade) => (table[index] = ids[shade]));
    const { values } = picture;
    const [from, to] = table[0] === 0 ? usedSpan(values) : [0, data.length];
    for (let i = from; i < to; i++) data[i] = table[values[i]];
  } else if (reading === 'colours') {
    const idOf = new Map(shades.map(({ colour }, shade) => [colour, ids[shade]]));
    const keys = colourKeys(picture);
    for (let i = 0; i < data.length; i++)
      data[i] = i > 0 && keys[i] === keys[i - 1] ? data[i - 1] : (idOf.get(keys[i]) ?? 0);
  } else {
    const owners = reading === 'alpha' ? opaquePixels(picture) : snapToShades(keyPicture(picture), shades);
    for (let i = 0; i < data.length; i++) data[i] = ids[owners[i]];
  }
  return labels;
}

function keyPicture(picture: MaskPicture): KeyPicture {
  return { width: picture.width, height: picture.height, lossy: picture.lossy, keys: colourKeys(picture) };
}

/** 1 where alpha, or else brightness, is at least a half. */
function opaquePixels(picture: MaskPicture): Uint8Array {
  const opaque = new Uint8Array(picture.width * picture.height);
  const keys = colourKeys(picture);
  const byAlpha = keys.includes(TRANSPARENT) || keys.some((key) => key % GREY_STEP !== 0);
  for (let i = 0; i < opaque.length; i++) opaque[i] = Number(byAlpha ? keys[i] !== TRANSPARENT : keys[i] >= MID_GREY);
  return opaque;
}

function surveyOpacity(picture: MaskPicture): Survey {
  const [outside, inside] = areas({ ...picture, data: opaquePixels(picture) });
  const shades = [{ colour: TRANSPARENT, pixels: outside, tolerance: 0 }];
  return { reading: 'alpha', shades: inside ? [...shades, { colour: WHITE, pixels: inside, tolerance: 0 }] : shades };
}

/** The palette entries in use, or the values of a 16-bit picture that holds ids and not opacity. */
function storedShades(picture: MaskPicture, name: string): Shade[] | undefined {
  if (picture.kind === 'indexed') {
    const { palette } = picture;
    return [...areas({ ...picture, data: picture.values })].flatMap((pixels, index) => {
      if (pixels === 0) return [];
      const [red, green, blue, alpha] = palette.subarray(index * 4);
      return { index, pixels, tolerance: 0, colour: alpha === 0 ? TRANSPARENT : pack([red, green, blue]) };
    });
  }
  if (picture.kind !== 'grey' || !(picture.exact || picture.values instanceof Uint16Array)) return undefined;
  const labels = { ...picture, data: picture.values };
  const counts = areas(labels);
  const used: number[] = [];
  for (let value = 0; value < counts.length; value++) if (counts[value] > 0) used.push(value);
  const inner = used.filter((value) => value > 0 && value < 0xffff);
  const { holdsIds: isId, plainNumbers: plainNumber, ids } = picture;
  if (!picture.exact) {
    if (inner.length === 0 && !ids) return undefined;
    const mayBeOpacity = !ids && (inner[inner.length - 1] > BRIGHT || (!plainNumber && inner.every(isWidenedGrey)));
    if ((mayBeOpacity || inner.length > LIMITS.paletteIds) && !areObjects(labels, inner, counts)) {
      if (mayBeOpacity) return undefined;
      throw new PhotographError(
        `${name} looks like a photograph, not a mask: its ${inner.length} values do not form flat areas. ` +
          'If each is an object, read them as labels (--masks-are labels).',
      );
    }
  }
  return used.map((index) => {
    const colour = isWidenedGrey(index) ? (index >> 8) * GREY_STEP : WHITE;
    return { index, value: ids?.[index], isId, plainNumber, pixels: counts[index], tolerance: 0, colour };
  });
}

/** Some copies of the palette have 191 for 192. */
function isDavisShade({ colour, index = 0 }: Shade): boolean {
  return distance(colour, pack(davisColour(index))) < 2;
}

/** Image editors order a palette as they please, so black or transparent need not be its first entry. */
function startsWithBackground(shades: Shade[]): boolean {
  const isBlank = ({ colour }: Shade): boolean =>
    colour === BLACK || colour === TRANSPARENT || isPlottedZero(colour, 0);
  const first = shades.find(({ index }) => index === 0);
  return (first !== undefined && isBlank(first)) || !shades.some(isBlank);
}

/** Black and white, mostly kept apart by a narrow band of mid-grey. */
function isTrimap({ keys, width }: KeyPicture, shades: Shade[]): boolean {
  const band = shades.find(({ colour }) => colour === MID_GREY);
  if (!band || !shades.every(({ colour }) => TRIMAP_COLOURS.includes(colour))) return false;
  let [outer, inner] = [0, 0];
  for (let i = 0; i < keys.length; i++) {
    if (keys[i] !== MID_GREY) continue;
    for (const step of [-1, 1, -width, width]) {
      outer += Number(keys[i + step] === BLACK);
      inner += Number(keys[i + step] === WHITE);
    }
  }
  return band.pixels < WIDEST_UNKNOWN_BAND * Math.min(outer, inner) && inner > outer / 2;
}
