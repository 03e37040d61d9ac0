/** COCO panoptic: a picture for each frame, in which a segment's id is red + 256 × green + 65,536 × blue. */
import { InputError } from '../../base/errors.ts';
import { baseName, type InputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { encodeRuns } from '../../masks/rle.ts';
import { foldName, groupBy } from '../files/names.ts';
import { colourKeys, decodeMaskPicture, TRANSPARENT } from '../pictures/decode.ts';
import { checkObjectCount } from '../reading/object-ids.ts';
import { areLasting } from '../tracks/link.ts';
import type { Segment, ImportedTrack } from '../tracks/segments.ts';

export interface PanopticFrame {
  frame: number;
  /** Of the JSON file. */
  path: string;
  /** The picture of ids, as that file names it. */
  picture: string;
  segments: { id: number; track: ImportedTrack }[];
}

export async function readPanoptic(
  job: Job,
  frames: PanopticFrame[],
  files: InputFile[],
): Promise<{ segments: Segment[]; picturesRead: string[] }> {
  const byName = groupBy(files, ({ path }) => foldName(baseName(path)));
  // Most tools number the segments of each picture anew: at random, or by counting them.
  const areCounted = frames.every(({ segments }) => segments.every(({ id }, i) => id === i + 1));
  const keyOf = ({ id, track }: PanopticFrame['segments'][0]): string => `${track.key}/${id}`;
  const areTracks =
    !areCounted &&
    areLasting(frames.flatMap(({ frame, segments }) => segments.map((one) => ({ frame, id: keyOf(one) }))));
  const found: Segment[][] = [];
  const picturesRead: string[] = [];
  for (const [done, listed] of frames.entries()) {
    job.advance('Reading masks', done, frames.length);
    const file = pictureOf(listed, byName.get(foldName(baseName(listed.picture))) ?? []);
    checkObjectCount(file.path, listed.segments.length);
    const picture = await decodeMaskPicture(file);
    const { width, height } = picture;
    const placeOf = new Map(listed.segments.map(({ id }, i) => [id, i + 1]));
    const keys = colourKeys(picture);
    const data = new Uint16Array(keys.length);
    for (let i = 0; i < keys.length; i++)
      data[i] = keys[i] === keys[i - 1] ? data[i - 1] : (placeOf.get(idOfColour(keys[i])) ?? 0);
    const runs = encodeRuns({ width, height, data });
    picturesRead.push(file.path);
    found.push(
      listed.segments.map((segment, i) => ({
        frame: listed.frame,
        path: file.path,
        place: `Segment ${segment.id}`,
        outline: { width, height, counts: runs.get(i + 1)?.runs ?? [width * height] },
        track: { ...segment.track, number: segment.id, ...(areTracks && { key: keyOf(segment), isLoose: false }) },
      })),
    );
  }
  return { segments: found.flat(), picturesRead };
}

function idOfColour(rgb: number): number {
  return rgb === TRANSPARENT ? 0 : (rgb >> 16) | (rgb & 0xff00) | ((rgb & 0xff) << 16);
}

/** Among namesakes, such as the frame itself, it is the one in the folder that is named as the JSON file. */
function pictureOf({ path, picture }: PanopticFrame, namesakes: InputFile[]): InputFile {
  const expected = `${path.replace(/\.json$/i, '')}/${picture}`;
  const rules = [
    (other: string) => other === expected,
    (other: string) => /pan(optic|omask)/i.test(other) && `/${other}`.endsWith(`/${picture}`),
    (other: string) => !/(^|\/)(jpeg)?(images|frames)\//i.test(other),
  ];
  const found = rules.map((rule) => namesakes.filter((file) => rule(file.path))).find(({ length }) => length === 1);
  if (found) return found[0];
  throw new InputError(`${path} is COCO panoptic, and needs the picture ${expected}. Give the folder that holds both.`);
}
