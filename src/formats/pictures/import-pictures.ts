import { InputError } from '../../base/errors.ts';
import { compareNames } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { areas, emptyLabels, resizeLabels } from '../../masks/label-map.ts';
import type { LabelMap } from '../../masks/types.ts';
import type { ClipLayout, ImportOptions, MaskImport } from '../contract.ts';
import { SizeCheck } from '../reading/mask-size.ts';
import { groupBy } from '../files/names.ts';
import { Losses } from '../reading/losses.ts';
import { listSome } from '../reading/wording.ts';
import { BLACK, distance, isGrey, MID_GREY, unpack } from './colour-space.ts';
import { screenColour, withoutScreen } from './green-screen.ts';
import { buildLegend } from './legend.ts';
import { labelPixels, surveyPicture } from './survey.ts';
import type { PlacedPicture, Survey } from './types.ts';

/** More objects than this are more often blends that were taken for objects. */
const PLAUSIBLE_OBJECTS = 40;

/**
 * Reads one picture for each frame. Only a survey of each is kept, and `labels` decodes it again, so that memory does
 * not grow with the clip. `known` is what their place says of the pictures: that they are one object's opacity, or one object in some way.
 */
export async function importPictures(
  job: Job,
  pictures: PlacedPicture[],
  clip: ClipLayout,
  options: ImportOptions,
  known?: 'mattes' | 'one object',
): Promise<MaskImport> {
  const { masksAre } = options;
  const screen = masksAre || known === 'mattes' ? undefined : await findScreen(pictures);
  const keying =
    screen === undefined ? [] : [`What is not the screen's colour, RGB ${unpack(screen).join(', ')}, is the object.`];
  const keyed = (picture: PlacedPicture): PlacedPicture =>
    screen === undefined ? picture : { ...picture, read: async () => withoutScreen(await picture.read(), screen) };
  const pictureOf = oneForEachFrame(pictures.map(keyed), clip);
  const frames = [...pictureOf.keys()].sort((a, b) => a - b);

  const sizes = new SizeCheck(clip);
  const surveys: Survey[] = [];
  const shrunk: number[] = [];
  for (const frame of frames) {
    job.advance('Reading masks', surveys.length, frames.length);
    const { name, path, read } = pictureOf.get(frame)!;
    const picture = await read();
    sizes.add(path, picture);
    if (picture.width > clip.width || picture.height > clip.height) shrunk.push(frame);
    surveys.push(surveyPicture(picture, name, known === 'mattes'));
  }
  if (!masksAre && areProbabilities(surveys, known === 'one object'))
    return importPictures(job, pictures, clip, options, 'mattes');
  const legend = buildLegend(surveys, listSome([...new Set(pictures.map(({ path }) => path))], 1), masksAre);
  const placeOf = new Map(frames.map((frame, place) => [frame, place]));
  async function labels(frame: number): Promise<LabelMap> {
    const place = placeOf.get(frame);
    if (place === undefined) return emptyLabels(clip);
    return resizeLabels(labelPixels(await pictureOf.get(frame)!.read(), surveys[place], legend.ids[place]), clip);
  }

  // A small object can fall between the pixels of a smaller picture.
  const losses = new Losses();
  for (const [done, frame] of shrunk.entries()) {
    job.advance('Checking masks', done, shrunk.length);
    const pixels = areas(await labels(frame));
    for (const id of legend.ids[placeOf.get(frame)!]) if (id && !pixels[id]) losses.add(frame, id);
  }
  const sightings = groupBy(
    frames.flatMap((frame, i) => [...new Set(legend.ids[i])].map((id) => ({ id, frame }))),
    ({ id }) => id,
  );
  const { objects, notes } = losses.settle(
    legend.objects.map((object) => ({
      ...object,
      frames: sightings.get(object.id)!.map(({ frame }) => frame),
    })),
  );
  return {
    objects,
    frames,
    labels,
    notes: [...keying, ...legend.notes, ...readingNotes(surveys, objects.length), ...sizes.notes(), ...notes],
  };
}

export function oneForEachFrame(pictures: PlacedPicture[], clip: ClipLayout): Map<number, PlacedPicture> {
  const pictureOf = new Map<number, PlacedPicture>();
  for (const picture of pictures) {
    const other = pictureOf.get(picture.frame);
    if (other) throw bothOnOneFrame(other, picture, clip);
    pictureOf.set(picture.frame, picture);
  }
  return pictureOf;
}

/** From the first, the middle and the last picture, as the figure may be absent from one, or fill it. */
async function findScreen(pictures: PlacedPicture[]): Promise<number | undefined> {
  for (const place of new Set([0, pictures.length >> 1, pictures.length - 1])) {
    const picture = await pictures[place].read();
    const screen = screenColour(picture);
    if (screen !== undefined || picture.kind !== 'colour') return screen;
  }
  return undefined;
}

/** Soft greys on black that differ from frame to frame, and never lie side by side, are how sure a tracker was. */
function areProbabilities(surveys: Survey[], isOneObject: boolean): boolean {
  const greys = surveys.map(({ shades }) =>
    shades.filter(({ colour, tolerance }) => distance(colour, BLACK) > tolerance),
  );
  return (
    surveys.some(({ reading, lossy }) => reading === 'snapped' && (isOneObject || !lossy)) &&
    surveys.every(
      ({ reading, shades }) => reading !== 'indices' && shades.every(({ colour }) => colour >= 0 && isGrey(colour)),
    ) &&
    new Set(greys.flat().map(({ colour }) => colour)).size > 1 &&
    greys.some((own) => own.some(({ colour }) => colour >= MID_GREY)) &&
    (isOneObject || greys.every(({ length }) => length <= 1))
  );
}

export function bothOnOneFrame(a: PlacedPicture, b: PlacedPicture, clip: ClipLayout): InputError {
  const [first, second] = [a.name, b.name].sort(compareNames);
  return new InputError(
    `${first} and ${second} are both masks of frame ${clip.frameNames[a.frame]}. ` +
      'If they are different objects, put each object in a folder of its own.',
  );
}

function readingNotes(surveys: Survey[], objectCount: number): string[] {
  const notes: string[] = [];
  if (surveys.some(({ reading }) => reading === 'snapped')) notes.push('Soft edges were snapped to the main colours.');
  if (surveys.some(({ reading }) => reading === 'alpha')) notes.push('What is at least half opaque is the object.');
  if (objectCount > PLAUSIBLE_OBJECTS && !surveys.every(({ shades: [first] }) => first.isId || first.plainNumber)) {
    notes.push(`Are there really ${objectCount} objects? If not, the masks may have been resized with blending.`);
  }
  return notes;
}
