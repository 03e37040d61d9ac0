import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import type { Job } from '../../base/job.ts';
import { LIMITS } from '../../base/limits.ts';
import type { MaskImport } from '../../formats/contract.ts';
import { joinClassLists } from '../../formats/tracks/classes.ts';
import { joined, sameMask, splitLabels } from '../../masks/cropped.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import { type Draft, objectOf } from '../../workspace/draft.ts';
import { idsOf } from '../../workspace/records.ts';
import { editAttributes } from '../attributes/edits.ts';
import type { ImportChoice } from '../contract.ts';
import { settingsOf } from '../settings.ts';
import { releaseRivals } from './corrections.ts';
import { settle } from './edits.ts';
import { basisAt, isReference, isSettled } from './mask-states.ts';
import type { MaskStore } from './mask-store.ts';
import { createObject, newObject, ObjectIdSchema } from './objects.ts';
import { ancestorsOf } from './stacking.ts';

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
  const { store } = masks;
  const targets = adoptObjects(masks, draft, found, plan.mapping ?? {});
  for (const [source, id] of targets) editAttributes(draft, id, found.attributes?.get(source) ?? []);
  editAttributes(draft, null, found.tags ?? []);
  const { importedClasses = [] } = settingsOf(draft.project);
  if (found.classes) draft.changeSettings({ importedClasses: joinClassLists(importedClasses, found.classes) });
  const references = new Set(plan.references);
  // References go first, so that the predictions that come with them are not stale.
  const frames = found.frames.toSorted((a, b) => Number(references.has(b)) - Number(references.has(a)));

  for (const [done, frame] of frames.entries()) {
    job.advance('Importing masks', done, frames.length);
    const given = (await found.masks?.(frame)) ?? splitLabels(await found.labels(frame));
    const wanted = new Map<ObjectId, CroppedMask | undefined>();
    if (given.size === 0) for (const id of targets.values()) wanted.set(id, undefined);
    for (const [source, mask] of given) {
      const id = targets.get(source);
      if (id) wanted.set(id, wanted.has(id) ? joined(wanted.get(id), mask) : mask);
    }
    for (const [id, mask] of wanted) {
      const entry = store.entry(frame, id);
      if (references.has(frame)) {
        if (isReference(entry) && sameMask(await masks.maskAt(id, entry), mask)) continue;
        await settle(masks, draft, frame, id, mask ? 'reference' : 'absent', mask);
      } else if (!isSettled(entry)) {
        const { basis } = basisAt(draft.project, id, frame);
        await masks.write(draft, frame, id, { state: 'predicted', basis }, mask);
        releaseRivals(draft, store, frame, id);
      }
    }
  }
}

/** Makes the objects that the project lacks. → for each id in the files that is taken, the project's id. */
function adoptObjects(
  masks: MaskStore,
  draft: Draft,
  found: MaskImport,
  mapping: Record<ObjectId, ObjectId>,
): Map<ObjectId, ObjectId> {
  const targets = new Map<ObjectId, ObjectId>();
  const parts = new Map<ObjectId, ObjectId>();
  const used = new Set(masks.store.frames().flatMap(({ entries }) => idsOf(entries)));
  for (const { id, name, colour, category, parent } of found.objects) {
    const target = mapping[id] ?? id;
    if (target === 0) continue;
    if (!v.is(ObjectIdSchema, target))
      throw new InputError(`Object ids run from 1 to ${LIMITS.objects}, not ${target}.`);
    const existing = objectOf(draft.project, target);
    if (existing?.locked) continue;
    targets.set(id, target);
    // An object that nobody has named, coloured or drawn yet is only a place for the imported one.
    const untouched = !used.has(target) && JSON.stringify(existing) === JSON.stringify(newObject(target));
    used.add(target);
    if (existing && !untouched) continue;
    const stock = newObject(id);
    const ownColour = target === id || String(colour) !== String(stock.colour);
    const info = { name: name === stock.name ? undefined : name, colour: ownColour ? colour : undefined, category };
    createObject(draft, newObject(target, info));
    if (parent !== undefined) parts.set(target, parent);
  }
  if (found.objects.length > 0 && targets.size === 0) {
    throw new InputError('Nothing would be imported: every object in these masks is left out or locked.');
  }
  for (const [id, source] of parts) {
    const parent = targets.get(source);
    if (parent && ![parent, ...ancestorsOf(draft.project, parent)].includes(id)) draft.changeObject(id, { parent });
  }
  return targets;
}
