/** The split into training, validation and test. It is by clip, as neighbouring frames are near copies of each other. */
import { InputError } from '../../base/errors.ts';

export type Split = 'train' | 'val' | 'test';

/** From the least to the most held out. */
export const SPLITS: readonly Split[] = ['train', 'val', 'test'];
export const DEFAULT_VALIDATION = 0.2;

/** The split that a folder or a list of this name holds: `training`, `val2017`, `test-dev`. */
export function splitCalled(name: string): Split | undefined {
  const match = /^(train|val|test)(?:ing|id|idation)?[ _-]?(?:dev|challenge|set)?\d*$/i.exec(name);
  return match?.[1].toLowerCase() as Split | undefined;
}

/**
 * `share` of the clips that are not for testing go to validation: at least one, and never all. A clip with a `split`
 * keeps it. The others are ranked by a hash of their names, so the result is the same everywhere, and a new clip moves
 * at most one other.
 */
export function splitClips(clips: readonly { name: string; split?: Split }[], share = DEFAULT_VALIDATION): Split[] {
  if (!(share >= 0 && share < 1)) {
    throw new InputError(`The share for validation must be from 0 to below 1, such as 0.2, and not ${share}.`);
  }
  const count = clips.filter(({ split }) => split !== 'test').length;
  const wanted = share > 0 ? Math.min(count - 1, Math.max(1, Math.round(share * count))) : 0;
  const room = wanted - clips.filter(({ split }) => split === 'val').length;
  const free = clips.filter(({ split }) => !split).sort((a, b) => hashOf(a.name) - hashOf(b.name));
  const chosen = new Set(free.slice(0, Math.max(0, room)));
  return clips.map((clip) => clip.split ?? (chosen.has(clip) ? 'val' : 'train'));
}

/** FNV-1a, mixed once more so that names which differ in their last digit land far apart. */
function hashOf(name: string): number {
  let hash = 0x811c9dc5;
  for (const character of name.normalize('NFC')) hash = Math.imul(hash ^ character.codePointAt(0)!, 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return (hash ^ (hash >>> 13)) >>> 0;
}
