/** Turns the shades of all the files into objects, so that one colour is one object throughout. */
import { InputError } from '../../base/errors.ts';
import { LIMITS } from '../../base/limits.ts';
import { davisColour, VOID } from '../../masks/palette.ts';
import type { ObjectId, Rgb } from '../../masks/types.ts';
import type { MasksAre } from '../contract.ts';
import { defaultObjectName, groupBy } from '../files/names.ts';
import { assignIds, checkObjectCount, isObjectId } from '../reading/object-ids.ts';
import {
  BLACK,
  distance,
  distanceFromBlends,
  isGrey,
  isPlottedZero,
  isWidenedGrey,
  nearest,
  pack,
  unpack,
  VIRIDIS,
  WHITE,
} from './colour-space.ts';
import { GREY_STEP, TRANSPARENT } from './decode.ts';
import type { Shade, Survey } from './types.ts';

export interface Legend {
  objects: { id: ObjectId; name: string; colour: Rgb; sourceColour: Rgb }[];
  /** For each survey, for each of its shades, an id or 0. */
  ids: number[][];
  notes: string[];
}

/** The shades that are one object, with the id that the files ask for. */
interface Entry {
  shades: Shade[];
  colour: number;
  wish?: number;
  /** Whether `colour` was chosen for the object, and is not just a value. */
  keepsColour: boolean;
}

const DAVIS_COLOURS = Array.from({ length: 256 }, (_, index) => pack(davisColour(index)));
/** MOTS stores 1000 × class + instance, for the classes 1 and 2. */
const MOTS = { perClass: 1000, first: 1000, last: 2999, ignored: 10_000 };
const WIDE_VOID = 0xffff;
/** Grey values up to this are too dark to have been painted, so they are ids. */
const DARKEST_PAINT = 32;

/** `name` is for messages. */
export function buildLegend(surveys: readonly Survey[], name: string, masksAre?: MasksAre): Legend {
  const notes: string[] = [];
  const meaningful = ({ shades, trimap }: Survey): Shade[] =>
    shades.filter(({ colour }) => !trimap || colour === BLACK || colour === WHITE);
  let indexed = surveys.filter(({ reading }) => reading === 'indices').flatMap(meaningful);
  let painted = surveys.filter(({ reading }) => reading !== 'indices').flatMap(meaningful);
  if (palettesAreShuffled(indexed) || (masksAre !== 'labels' && areWidenedGreys(indexed)))
    [indexed, painted] = [[], [...indexed, ...painted]];

  const entries = readIndices(indexed, notes, masksAre === 'labels');
  const byColour = readColours(painted, name, notes);
  checkColourCount(name, byColour.length);
  for (const entry of byColour) {
    // The same object may come as an index in one file, and as its colour or a plain matte in another.
    const same = entries.find((other) => other.shades[0].index !== undefined && isSameObject(other, entry));
    if (same) same.shades = same.shades.concat(entry.shades);
    else entries.push(entry);
  }
  const assigned = assignIds(
    name,
    entries.map(({ wish }) => wish),
  );
  const idOf = new Map(entries.flatMap(({ shades }, i) => shades.map((shade) => [shade, assigned[i]] as const)));
  const objects = entries.map(({ colour, keepsColour, wish = 0 }, i) => ({
    id: assigned[i],
    name: defaultObjectName(wish > LIMITS.objects ? wish : assigned[i]),
    colour: keepsColour ? unpack(colour) : davisColour(assigned[i]),
    sourceColour: unpack(colour),
  }));
  if (entries.some(({ wish = 0 }) => wish > LIMITS.objects))
    notes.push(
      `Ids run up to ${LIMITS.objects}. Objects with higher ones got free ids, and have their own as their names.`,
    );
  if (surveys.some(({ trimap }) => trimap))
    notes.push('The grey band around the object was read as unknown, and left out.');
  return {
    objects: objects.sort((a, b) => a.id - b.id),
    ids: surveys.map(({ shades }) => shades.map((shade) => idOf.get(shade) ?? 0)),
    notes,
  };
}

/** More colours than a palette holds are blends, and the search for them stops there. */
function checkColourCount(name: string, count: number): void {
  checkObjectCount(name, count, LIMITS.paletteIds, 'for objects that are told apart by colour');
}

function isSameObject(byIndex: Entry, byColour: Entry): boolean {
  return byColour.keepsColour ? byIndex.colour === byColour.colour : byIndex.wish === byColour.wish;
}

/** PNG optimisers keep colours but give each file its own order, so that one index has several colours. */
function palettesAreShuffled(indexed: Shade[]): boolean {
  const objects = indexed.filter(({ index }) => index !== 0);
  const colours = [...groupBy(objects, ({ index }) => index).values()].map((shades) =>
    shades.map(({ colour }) => colour),
  );
  return colours.some((seen) => new Set(seen).size > 1);
}

/** An 8-bit picture that was saved in 16 bits. It takes all the files to tell: a frame may have object 257 alone. */
function areWidenedGreys(indexed: Shade[]): boolean {
  const isGreyValue = ({ index = 0, isId, plainNumber }: Shade) => isWidenedGrey(index) && !isId && !plainNumber;
  return indexed.some(({ index }) => index) && indexed.every(isGreyValue);
}

/** With `areGreys`, white is void only beside small values, as it is in `readGreys`. */
function readIndices(shades: Shade[], notes: string[], areGreys: boolean): Entry[] {
  const groups = groupBy(shades, ({ index = 0, value = index }) => value);
  groups.delete(0);
  const values = [...groups.keys()].sort((a, b) => a - b);
  const isWide = values.some((value) => value > VOID);
  const mayBeVoid =
    values.length > 1 &&
    (!areGreys ||
      isWide ||
      values[values.length - 2] <= Math.max(DARKEST_PAINT, 2 * values.length) ||
      shades.some(({ colour }) => !isGrey(Math.max(BLACK, colour), 0)));
  const isId = (value: number): boolean => groups.get(value)!.some((shade) => shade.isId);
  const isPlain = (value: number): boolean => isId(value) || groups.get(value)!.some((shade) => shade.plainNumber);
  const isWhite = (value: number): boolean => value === (isWide ? WIDE_VOID : VOID) && !isId(value);
  const isInstance = (value: number): boolean => value >= MOTS.first && value <= MOTS.last && !isPlain(value);
  const isMots =
    !areGreys &&
    values.some(isInstance) &&
    values.every((value) => isInstance(value) || value === MOTS.ignored || isWhite(value));
  const isVoid = (value: number): boolean =>
    (isMots && value === MOTS.ignored) || (mayBeVoid && isWhite(value) && !isPlain(value) && !groups.has(value - 1));
  const ignored = values.filter(isVoid);
  if (values.length > 0) notes.push(isWide ? 'Each value was read as an object.' : 'Indices were read as object ids.');
  if (isMots) {
    notes.push(
      'They are 1000 × class + instance, as in MOTS, so the instance is the id. To keep them whole, read them as labels (--masks-are labels).',
    );
  }
  if (ignored.length > 0) notes.push(`The value ${ignored.join(' and ')} was read as void ("ignore"), and left out.`);
  return values
    .filter((value) => !isVoid(value))
    .map((value) => {
      const group = groups.get(value)!;
      const colour = Math.max(BLACK, group[0].colour);
      const isMatte = values.length === 1 && isWhite(value);
      const wish = isMatte ? undefined : isMots ? value % MOTS.perClass : value;
      return { shades: group, colour, wish, keepsColour: colour !== WHITE && value < VOID };
    });
}

function readColours(shades: Shade[], name: string, notes: string[]): Entry[] {
  const paints = gatherPaints(
    shades.filter(({ colour }) => colour !== TRANSPARENT),
    name,
  );
  const clearPixels = pixelsOf(shades.filter(({ colour }) => colour === TRANSPARENT));
  checkNoFigure(paints, clearPixels, name);
  const background = findBackground(paints, clearPixels);
  const entries = paints.filter((paint) => paint !== background);
  if (entries.length === 0) return [];
  if (background && !isNear(background, BLACK)) {
    notes.push(`The colour RGB ${unpack(background.colour).join(', ')} was read as background.`);
  }
  if (entries.every(({ colour, shades }) => isGrey(colour, shades[0].tolerance / 4))) return readGreys(entries, notes);

  const indices = entries.map(({ colour }) => nearest(colour, DAVIS_COLOURS));
  const isDavis = entries.every((entry, i) => indices[i] > 0 && isNear(entry, DAVIS_COLOURS[indices[i]], 1 / 4));
  if (!isDavis) {
    notes.push('Each colour was read as an object.');
    return entries;
  }
  notes.push("The colours are the DAVIS palette's, and were read as its ids.");
  if (indices.includes(VOID)) notes.push('Its colour for void ("ignore") was left out.');
  return entries.flatMap((entry, i) =>
    indices[i] === VOID ? [] : { ...entry, wish: indices[i], colour: DAVIS_COLOURS[indices[i]] },
  );
}

function readGreys(entries: Entry[], notes: string[]): Entry[] {
  const greys = entries.map((entry) => ({ ...entry, keepsColour: false })).sort((a, b) => a.colour - b.colour);
  const valueOf = ({ colour }: Entry): number => Math.round(colour / GREY_STEP);
  // After 254, white is the next id.
  const countsOn = greys.some((grey) => valueOf(grey) === VOID - 1 && grey.shades[0].tolerance === 0);
  const labels = greys.filter((grey) => countsOn || !isNear(grey, WHITE));
  const highest = Math.max(0, ...labels.map(valueOf));
  const isExact = labels.every(({ shades }) => shades.some(({ tolerance }) => tolerance < 2));
  const areIds = isExact && labels.length > 0 && labels.map(valueOf).every(isObjectId);
  const hasWhite = labels.length < greys.length;
  if (areIds && (!hasWhite || highest <= Math.max(DARKEST_PAINT, 2 * labels.length))) {
    notes.push('Grey values were read as object ids.');
    if (hasWhite) notes.push('The value 255 was read as void ("ignore"), and left out.');
    return labels.map((label) => ({ ...label, wish: valueOf(label) }));
  }
  notes.push(
    greys.length === 1
      ? 'Read as a matte of one object.'
      : "Each shade of grey was read as an object. If they are one object's opacity, read them as a matte (--masks-are matte).",
  );
  return greys.map((grey, i) => ({ ...grey, wish: i + 1 }));
}

function pixelsOf(shades: Shade[]): number {
  return shades.reduce((sum, { pixels }) => sum + pixels, 0);
}

function isNear({ colour, shades }: Entry, other: number, share = 1): boolean {
  return distance(colour, other) <= Math.max(shades[0].tolerance * share, share < 1 ? 2 : 0);
}

/** Joins the shades that are one paint, in the order of their first appearance. */
function gatherPaints(shades: Shade[], name: string): Entry[] {
  const paints: Entry[] = [];
  const faint = shades
    .filter((shade) => shade.faint)
    .sort((a, b) => distance(b.colour, BLACK) - distance(a.colour, BLACK));
  for (const shade of [...shades.filter((shade) => !shade.faint), ...faint]) {
    const { colour, tolerance } = shade;
    const byNearness = paints.toSorted((a, b) => distance(a.colour, colour) - distance(b.colour, colour));
    const same =
      byNearness.find((paint) => distance(paint.colour, colour) <= Math.max(tolerance, paint.shades[0].tolerance)) ??
      byNearness.find((paint) => shade.faint && fadesTo(paint, shade));
    if (same) same.shades.push(shade);
    else paints.push({ shades: [shade], colour, keepsColour: colour !== BLACK });
    // Background and void are not objects.
    if (paints.length > LIMITS.paletteIds + 2)
      checkColourCount(name, new Set(shades.map((each) => each.colour)).size - 1);
  }
  return paints;
}

function fadesTo(paint: Entry, { colour, tolerance }: Shade): boolean {
  return distance(colour, BLACK) > tolerance && distanceFromBlends(colour, [BLACK, paint.colour]) <= tolerance;
}

/** matplotlib's `savefig` draws the array at another size, and on paper. */
function checkNoFigure(paints: Entry[], clearPixels: number, name: string): void {
  const has = (colour: number): boolean => paints.some((paint) => isNear(paint, colour, 1 / 4));
  if (has(VIRIDIS.low) && has(VIRIDIS.high) && (clearPixels > 0 || has(WHITE))) {
    throw new InputError(
      `${name} is a plot of a mask, with margins. Save the array itself, as with imsave or numpy.save.`,
    );
  }
}

/** Transparency; else black, or white paper under colours; else a colour map's 0; else what fills most of the edge. */
function findBackground(paints: Entry[], clearPixels: number): Entry | undefined {
  const black = paints.find((paint) => isNear(paint, BLACK));
  if (clearPixels > 0) return black && paints.length > 1 && pixelsOf(black.shades) > clearPixels ? black : undefined;
  const [commonest] = paints.toSorted((a, b) => pixelsOf(b.shades) - pixelsOf(a.shades));
  const hasColour = paints.some(({ colour, shades }) => !isGrey(colour, shades[0].tolerance / 4));
  if (black)
    return hasColour && isNear(commonest, WHITE) && pixelsOf(commonest.shades) > 2 * pixelsOf(black.shades)
      ? commonest
      : black;
  const areLabels = !hasColour && paints.every(({ colour }) => colour <= DARKEST_PAINT * GREY_STEP);
  const plotted = paints.find(({ colour, shades }) => isPlottedZero(colour, shades[0].tolerance));
  const onEdge = ({ shades }: Entry): number => shades.reduce((sum, { edgePixels = 0 }) => sum + edgePixels, 0);
  const [outermost] = paints.toSorted((a, b) => onEdge(b) - onEdge(a) || pixelsOf(b.shades) - pixelsOf(a.shades));
  return plotted ?? (paints.length > 1 && !areLabels ? outermost : undefined);
}
