/** Masks that were saved as a file for each z slice, joined into one for each frame. */
import { InputError } from '../../base/errors.ts';
import { extensionOf } from '../../base/files.ts';
import { sameSize } from '../../base/geometry.ts';
import type { ClipLayout } from '../contract.ts';
import { folderOf, groupBy } from '../files/names.ts';
import { axesInNames } from '../stacks/named-axes.ts';
import { chosenSlice, sliceNote } from './stack-masks.ts';
import type { MaskPicture, Still } from './types.ts';

/** `stills` are in the order of their names. Unless the footage has slices, `z` is a letter like any other. */
export function joinSlices(stills: Still[], clip: ClipLayout): Still[] {
  const count = clip.planes?.slices ?? 1;
  if (count === 1 || stills.some(({ file }) => !file.picture)) return stills;
  const names = axesInNames(
    stills.map(({ name }) => name),
    ['slice'],
  );
  const nameOf = (i: number) => `${folderOf(stills[i].name)}/${names[i].rest}.${extensionOf(stills[i].name)}`;
  const groups = groupBy(stills.keys(), nameOf);
  if (groups.size === stills.length) return stills;
  return [...groups].map(([name, members]): Still => {
    const slice = chosenSlice(members.length, clip);
    const read = (slice === undefined ? members : [members[slice]]).map((i) => stills[i]);
    const file = { count: 1, notes: [sliceNote(count, slice)], picture: () => highest(read) };
    return { name: name.replace(/^\//, ''), paths: members.flatMap((i) => stills[i].paths), file };
  });
}

async function highest([first, ...others]: Still[]): Promise<MaskPicture> {
  const picture = await first.file.picture!(0);
  const hasTable = (one: MaskPicture): boolean => one.kind === 'grey' && one.ids !== undefined;
  for (const { file, name } of others) {
    const other = await file.picture!(0);
    const isAlike = sameSize(other, picture) && other.kind === picture.kind && !hasTable(other) && !hasTable(picture);
    if (!isAlike || other.values.constructor !== picture.values.constructor) {
      throw new InputError(`${first.name} and ${name} cannot be laid over each other. Choose one slice (--slice).`);
    }
    other.values.forEach((value, i) => (picture.values[i] = Math.max(picture.values[i], value)));
  }
  return picture;
}
