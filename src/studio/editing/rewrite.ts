import { areas } from '../../masks/label-map.ts';
import type { LabelMap, ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { MaskEntry } from '../../workspace/records.ts';
import { asReference, isReference, isSettled } from './mask-states.ts';
import type { FrameMasks } from './mask-store.ts';

/**
 * Gives the objects in `ids` the pixels that they have in `wanted`, and no others, in place. Pixels of the objects in
 * `spared` stay theirs. Returns the other objects that lost pixels.
 */
export function assign(labels: LabelMap, wanted: LabelMap, ids: ObjectId[], spared: ObjectId[]): ObjectId[] {
  const [assigned, kept, lost] = [flagsOf(ids), flagsOf(spared), flagsOf([])];
  const [target, source] = [labels.data, wanted.data];
  for (let i = 0; i < target.length; i++) {
    const held = target[i];
    const claimant = source[i];
    if (held === claimant) continue;
    if (assigned[claimant] && !kept[held]) {
      target[i] = claimant;
      lost[held] = 1;
    } else if (assigned[held]) target[i] = 0;
  }
  return [...lost.keys()].filter((id) => id > 0 && lost[id] && !assigned[id]);
}

/** Brings the entries up to date with the labels: new ones for `written`, and new areas for `touched`. */
export function recount(
  draft: Draft,
  masks: FrameMasks,
  written: ObjectId[],
  touched: ObjectId[],
  describe: (id: ObjectId, area: number) => Omit<MaskEntry, 'area' | 'revision'>,
): void {
  const counts = areas(masks.labels);
  const revision = draft.tick;
  for (const id of written) masks.entries[id] = { ...describe(id, counts[id]), area: counts[id], revision };
  for (const id of touched) {
    const entry = { ...masks.entries[id], area: counts[id], revision };
    masks.entries[id] = isReference(entry) ? asReference(entry) : entry;
    if (isSettled(entry)) draft.outdate(id);
  }
  for (const id of [...written, ...touched]) delete masks.soft[id];
}

function flagsOf(ids: ObjectId[]): Uint8Array {
  const flags = new Uint8Array(256);
  for (const id of ids) flags[id] = 1;
  return flags;
}
