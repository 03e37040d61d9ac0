/** Frames that a data set has shared out over `train`, `valid` and `test`. */
import { baseName, compareNames, type InputFile } from '../base/files.ts';
import { splitCalled } from '../formats/datasets/split.ts';
import { folderOf } from '../formats/files/names.ts';

/** `main`, with the pictures of the same folder in the other splits, by name. Splits that repeat a name are other footage. */
export function withOtherSplits(main: InputFile[], pictures: InputFile[]): InputFile[] {
  if (main.length === 0) return main;
  const place = placeInSplit(main[0]);
  const all = pictures.filter((file) => placeInSplit(file) === place);
  if (new Set(all.map(({ path }) => baseName(path))).size < all.length) return main;
  return all.sort((a, b) => compareNames(baseName(a.path), baseName(b.path)));
}

function placeInSplit({ path }: InputFile): string {
  return folderOf(path)
    .split('/')
    .map((folder) => (splitCalled(folder) ? '\0' : folder))
    .join('/');
}
