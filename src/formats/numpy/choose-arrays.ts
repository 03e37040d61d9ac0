/** Which NumPy arrays among some files, and within `.npz` archives, are masks. */
import { InputError } from '../../base/errors.ts';
import { compareNames, extensionOf, type InputFile, stemOf } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import type { ClipLayout } from '../contract.ts';
import { readZip } from '../files/zip.ts';
import { ofThisClip } from '../reading/frame-matching.ts';
import { listSome } from '../reading/wording.ts';
import { pictureAxes } from './masks.ts';
import { NotNumbersError, openNpy } from './npy.ts';

/** For a key or a folder, beside such as `imgs`, `depth` and `boxes`. */
const MASK_WORD = /mask|label|seg|(?<![a-z])gts?(?![a-z])/i;

export function isArrayFile({ path }: InputFile): boolean {
  return ['npy', 'npz'].includes(extensionOf(path));
}

/** An archive with several masks counts as a folder of them, named by their keys. */
export async function chooseArrays(
  job: Job,
  files: InputFile[],
  clip: ClipLayout,
): Promise<{ chosen: InputFile[]; notes: string[] }> {
  const own = ofThisClip(files.filter(isArrayFile), ({ path }) => path, clip).sort((a, b) =>
    compareNames(a.path, b.path),
  );
  const found: InputFile[][] = [];
  for (const [done, file] of own.entries()) {
    job.advance('Looking at the files', done, own.length);
    if (extensionOf(file.path) === 'npy') found.push([file]);
    else found.push(await arraysIn(file, clip));
  }
  const areSingle = found.every(({ length }) => length === 1);
  const arrays = areSingle ? found.map(([array], i) => ({ ...array, path: own[i].path })) : found.flat();
  const hasLoose = own.some(({ path }) => extensionOf(path) === 'npy');
  const chosen = hasLoose ? await masksAmong(arrays, ({ path }) => path, clip) : arrays;
  const kept = new Set(chosen);
  const others = arrays.filter((array) => !kept.has(array)).map(({ path }) => path);
  return { chosen, notes: others.length > 0 ? [`Not taken for masks of this clip: ${listSome(others)}.`] : [] };
}

async function arraysIn(archive: InputFile, clip: ClipLayout): Promise<InputFile[]> {
  const folder = archive.path.slice(0, -'.npz'.length);
  const entries = (await readZip(archive)).map((entry) => ({ ...entry, path: `${folder}/${entry.path}` }));
  return masksAmong(entries, ({ path }) => stemOf(path), clip);
}

/** The arrays of pictures: those that are called masks, if any are. If there are none, it throws why the first is none. */
async function masksAmong(
  arrays: InputFile[],
  nameOf: (array: InputFile) => string,
  clip: ClipLayout,
): Promise<InputFile[]> {
  const pictures: InputFile[] = [];
  let refusal: InputError | undefined;
  for (const array of arrays) {
    try {
      const { shape } = await openNpy(array);
      if (pictureAxes(shape, clip)) pictures.push(array);
      else if (shape.includes(0)) continue;
      else
        refusal ??= new InputError(
          `${array.path} has the shape (${shape.join(', ')}), which holds no picture of the frames' shape, (${clip.height}, ${clip.width}).`,
        );
    } catch (error) {
      // Pickled masks must not pass for frames with no mask.
      if (!(error instanceof NotNumbersError) || MASK_WORD.test(nameOf(array))) throw error;
      refusal ??= error;
    }
  }
  if (pictures.length === 0 && refusal) throw refusal;
  const named = pictures.filter((array) => MASK_WORD.test(nameOf(array)));
  return named.length > 0 ? named : pictures;
}
