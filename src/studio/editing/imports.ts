import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import type { Job } from '../../base/job.ts';
import { LIMITS } from '../../base/limits.ts';
import type { MaskImport } from '../../formats/contract.ts';
import { idsIn, remapLabels } from '../../masks/label-map.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import { idsOf } from '../../workspace/records.ts';
import type { ImportChoice } from '../contract.ts';
import { basisOf, isSettled } from './mask-states.ts';
import type { MaskStore } from './mask-store.ts';
import { lockedIds, newObject, ObjectIdSchema } from './objects.ts';
import { assign, recount } from './rewrite.ts';

export interface ImportPlan {
  mapping?: ImportChoice['mapping'];
  /** The frames that become references. The others arrive as predictions. */
  references: number[];
}

/**
 * Puts imported masks in a draft. A mask that lacks an object says nothing about it; only a wholly empty mask says
 * that the import's objects are absent. Predictions yield to a person's work, and everything yields to a lock.
 */
export async function importMasks(job: Job, masks: MaskStore, draft: Draft, found: MaskImport, plan: ImportPlan) {
  const table = adoptObjects(masks, draft, found, plan.mapping ?? {});
  const targets = (ids: ObjectId[]) => [...new Set(ids.map((id) => table[id]).filter(Boolean))];
  const all = targets(found.objects.map(({ id }) => id));
  const references = new Set(plan.references);
  if (references.size > 0) for (const id of all) draft.outdate(id);

  for (const [done, frame] of found.frames.entries()) {
    job.advance('Importing masks', done, found.frames.length);
    const labels = await found.labels(frame);
    const result = await masks.copy(frame);
    const isReference = references.has(frame);
    const settled = isReference ? [] : idsOf(result.entries).filter((id) => isSettled(result.entries[id]));
    const spared = [...lockedIds(draft.project), ...settled];
    const present = idsIn(labels);
    const ids = (present.length > 0 ? targets(present) : all).filter((id) => !spared.includes(id));
    if (ids.length === 0) continue;
    const touched = assign(result.labels, remapLabels(labels, table), ids, spared);
    recount(draft, result, ids, touched, (id, area) => {
      if (isReference) return { state: area > 0 ? 'reference' : 'absent' };
      return { state: 'predicted', basis: basisOf(draft.project, id) };
    });
    await masks.write(draft, frame, result);
  }
  draft.project.suggestions = draft.project.suggestions.filter((frame) => !references.has(frame));
}

/** Makes the objects that the project lacks. Returns, for each id in the files, the project's id or 0. */
function adoptObjects(
  masks: MaskStore,
  draft: Draft,
  found: MaskImport,
  mapping: Record<ObjectId, ObjectId>,
): Uint8Array {
  const table = new Uint8Array(256);
  const used = new Set(masks.store.frames().flatMap(({ entries }) => idsOf(entries)));
  for (const { id, name, colour, category } of found.objects) {
    const target = mapping[id] ?? id;
    if (target === 0) continue;
    if (!v.is(ObjectIdSchema, target))
      throw new InputError(`Object ids run from 1 to ${LIMITS.objects}, not ${target}.`);
    const existing = draft.project.objects.find((object) => object.id === target);
    if (existing?.locked) continue;
    table[id] = target;
    // An object that nobody has named, coloured or drawn yet is only a place for the imported one.
    const untouched = !used.has(target) && JSON.stringify(existing) === JSON.stringify(newObject(target));
    used.add(target);
    if (existing && !untouched) continue;
    const stock = newObject(id);
    const ownColour = target === id || String(colour) !== String(stock.colour);
    const info = { name: name === stock.name ? undefined : name, colour: ownColour ? colour : undefined, category };
    draft.setObject(target, newObject(target, info));
  }
  if (found.objects.length > 0 && !table.some(Boolean)) {
    throw new InputError('Nothing would be imported: every object in these masks is left out or locked.');
  }
  return table;
}
