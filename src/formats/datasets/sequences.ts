/** DAVIS's layout, which YouTube-VOS and SA-V's test sets share: a folder of frames and one of masks for each sequence. */
import { isPictureName } from '../../base/file-kinds.ts';
import { groupBy } from '../files/names.ts';

/** As patterns. SA-V adds its rates: `JPEGImages_24fps` and `Annotations_6fps`. */
export const FRAMES_FOLDER = 'JPEGImages(?:_\\d+fps)?';
export const MASKS_FOLDER = 'Annotations(?:_\\d+fps)?';
/** DAVIS's, in the order in which they are preferred. */
export const RESOLUTIONS = ['480p', 'Full-Resolution', '1080p'];

export interface Sequence<File> {
  /** Its path, without the folders for frames and for a resolution. */
  place: string;
  files: File[];
  masks: File[];
}

/** `inner` is its path below the resolution's folder, or else below the folder that `pattern` names. */
interface Located<File> {
  file: File;
  root: string;
  rank: number;
  inner: string[];
}

export function davisSequences<File extends { path: string }>(files: readonly File[]): Sequence<File>[] {
  const placeOf = ({ root, inner }: Located<File>, depth: number) => root + inner.slice(0, depth).join('/');
  const pictures = files.filter(({ path }) => isPictureName(path));
  // Some sets have a folder for the split, or for a group of sequences, around the sequence's own.
  const frames = locate(pictures, FRAMES_FOLDER).filter(({ inner }) => inner.length === 2 || inner.length === 3);
  const places = groupBy(frames, (one) => placeOf(one, -1));
  const masks = groupBy(locate(files, MASKS_FOLDER), (one) =>
    [1, 2].map((depth) => placeOf(one, depth)).find((place) => places.has(place)),
  );
  return [...places]
    .filter(([, [first]]) => first.inner.length === 2 || !places.has(placeOf(first, 1)))
    .map(([place, own]) => ({ place, files: atOneResolution(own), masks: atOneResolution(masks.get(place) ?? []) }));
}

function locate<File extends { path: string }>(files: readonly File[], folder: string): Located<File>[] {
  const pattern = new RegExp(`^((?:.*/)?)${folder}/(.+)$`, 's');
  return files.flatMap((file) => {
    const [, root, below] = pattern.exec(file.path) ?? [];
    if (below === undefined) return [];
    const parts = below.split('/');
    const rank = parts.length > 2 ? RESOLUTIONS.indexOf(parts[0]) : -1;
    return { file, root, rank: rank < 0 ? RESOLUTIONS.length : rank, inner: rank < 0 ? parts : parts.slice(1) };
  });
}

function atOneResolution<File>(found: Located<File>[]): File[] {
  const best = found.reduce((least, { rank }) => Math.min(least, rank), Infinity);
  return found.filter(({ rank }) => rank === best).map(({ file }) => file);
}
