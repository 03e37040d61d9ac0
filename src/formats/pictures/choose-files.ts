import { baseName, compareNames, extensionOf, type InputFile } from '../../base/files.ts';
import { isPictureName, isVideoName } from '../../base/file-kinds.ts';
import type { ClipLayout, ImportOptions } from '../contract.ts';
import { ofThisClip } from '../reading/frame-matching.ts';
import { folderOf } from '../files/names.ts';
import { listSome } from '../reading/wording.ts';

const MASK_FOLDER = /(^|\/)(annotations|masks)\//i;
const FRAME_FOLDER = /(^|\/)(jpegimages|images|frames|visualization)\//i;

export function isPicture({ path }: InputFile): boolean {
  return isPictureName(path);
}

/** The pictures and videos among `files` that are not the clip's own footage. */
export function besideFootage(files: InputFile[], { footage = [] }: ImportOptions): InputFile[] {
  const keyOf = ({ path, size }: Pick<InputFile, 'path' | 'size'>): string => `${baseName(path)}/${size}`;
  const folderName = (path: string): string => baseName(folderOf(path));
  const own = new Map(footage.map((file) => [keyOf(file), folderName(file.path)]));
  const isOwn = (file: InputFile): boolean => {
    const folder = own.get(keyOf(file));
    // Uncompressed masks can have their frames' names and sizes, so for those the folder counts too.
    const mayBeTwin = /^(bmp|tiff?)$/.test(extensionOf(file.path)) && Boolean(folder);
    return mayBeTwin ? folder === folderName(file.path) : folder !== undefined;
  };
  return files.filter((file) => (isPicture(file) || isVideoName(file.path)) && !isOwn(file));
}

/** The files that are this clip's masks, when a drop also holds frames or a data set's other sequences. */
export function chooseMaskFiles(
  files: InputFile[],
  clip: ClipLayout,
  options: ImportOptions,
): { chosen: InputFile[]; notes: string[] } {
  const beside = besideFootage(files, options);
  const pictures = (beside.length > 0 ? beside : besideFootage(files, { ...options, footage: [] })).sort((a, b) =>
    compareNames(a.path, b.path),
  );
  const outsideFrames = pictures.filter(({ path }) => MASK_FOLDER.test(path) || !FRAME_FOLDER.test(path));
  let chosen = ofThisClip(outsideFrames.length > 0 ? outsideFrames : pictures, ({ path }) => path, clip);
  // Beside `7.png`, `7.jpg` is the frame.
  const withoutExtension = (path: string): string => path.slice(0, path.lastIndexOf('.'));
  const pngs = new Set(chosen.flatMap(({ path }) => (extensionOf(path) === 'png' ? withoutExtension(path) : [])));
  chosen = chosen.filter(({ path }) => extensionOf(path) === 'png' || !pngs.has(withoutExtension(path)));
  if (chosen.filter(isPicture).length > 1) chosen = chosen.filter(isPicture);

  const kept = new Set(chosen);
  const others = pictures.filter((file) => !kept.has(file)).map(({ path }) => path);
  return { chosen, notes: others.length > 0 ? [`Not taken for masks of this clip: ${listSome(others)}.`] : [] };
}
