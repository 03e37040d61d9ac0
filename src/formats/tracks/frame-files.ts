/** For formats with one file for each frame. */
import { InputError } from '../../base/errors.ts';
import type { ClipLayout, ImportOptions, Placement } from '../contract.ts';
import { matchFiles, ofThisClip } from '../reading/frame-matching.ts';
import { listSome } from '../reading/wording.ts';

export interface PlacedFiles<Item> {
  placed: (Item & { frame: number })[];
  placements: Placement[];
  notes: string[];
}

/** Gives this clip's files their frames. Two files of one frame are refused. */
export function placeFiles<Item extends { path: string }>(
  items: Item[],
  clip: ClipLayout,
  options: ImportOptions,
): PlacedFiles<Item> {
  const own = ofThisClip(items, ({ path }) => path, clip);
  const { frames, placements, notes } = matchFiles(
    own.map(({ path }) => path),
    clip,
    options,
  );
  const kept = new Set(own);
  const others = items.filter((item) => !kept.has(item)).map(({ path }) => path);
  if (others.length > 0) notes.push(`Left out, as they are for other clips: ${listSome(others)}.`);

  const byFrame = new Map<number, Item & { frame: number }>();
  own.forEach((item, i) => {
    const frame = frames[i];
    if (frame === undefined) return;
    const other = byFrame.get(frame);
    if (other) {
      throw new InputError(
        `${other.path} and ${item.path} are both for frame ${clip.frameNames[frame]}. Give only one.`,
      );
    }
    byFrame.set(frame, { ...item, frame });
  });
  return { placed: [...byFrame.values()], placements, notes };
}
