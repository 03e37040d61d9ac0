import type { AttributeEdit } from '../../base/attributes.ts';
import type { Box, FrameRange } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { MaskImport } from '../../formats/contract.ts';
import { joinClassLists } from '../../formats/tracks/classes.ts';
import { joined, sameMask, splitLabels } from '../../masks/cropped.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import { type Draft, objectOf } from '../../workspace/draft.ts';
import { idsOf } from '../../workspace/records.ts';
import { editAttributes } from '../attributes/edits.ts';
import type { ImportEffect, ImportScope } from '../contract.ts';
import { settingsOf } from '../settings.ts';
import { releaseRivals } from './corrections.ts';
import { settle } from './edits.ts';
import { count, noEffect, planImport } from './import-plan.ts';
import { basisAt, isReference, isSettled, teaches } from './mask-states.ts';
import type { MaskStore } from './mask-store.ts';
import { createObject, newObject } from './objects.ts';
import { ancestorsOf } from './stacking.ts';

interface ImportRequest extends ImportScope {
  /** The frames that become references. The others arrive as predictions, except where they replace a reference. */
  references: number[];
  /** Given if boxes are prompts. */
  maskInBox?(frame: number, box: Box): Promise<CroppedMask | undefined>;
}

/** Puts imported masks in a draft. A locked object takes none. */
export async function importMasks(
  job: Job,
  masks: MaskStore,
  draft: Draft,
  found: MaskImport,
  request: ImportRequest,
): Promise<ImportEffect> {
  const { store } = masks;
  const plan = planImport(store, found, request);
  const { targets } = plan;
  adoptObjects(masks, draft, found, targets);
  for (const [source, id] of targets) editAttributes(draft, id, cutTo(request.range, found.attributes?.get(source)));
  editAttributes(draft, null, cutTo(request.range, found.tags));
  const { importedClasses = [] } = settingsOf(draft.project);
  if (found.classes) draft.changeSettings({ importedClasses: joinClassLists(importedClasses, found.classes) });

  const references = new Set(request.references);
  const isKept = (frame: number): boolean =>
    references.has(frame) ||
    [...plan.markedOn(frame), ...plan.coveredOn(frame)].some((id) => teaches(store.entry(frame, id)));
  const effect = noEffect(plan);
  let done = 0;
  const first = plan.frames.filter(isKept);
  const total = plan.frames.length + first.filter((frame) => !references.has(frame)).length;

  async function masksOn(frame: number): Promise<Map<ObjectId, CroppedMask | undefined>> {
    job.advance(request.maskInBox ? 'Making masks' : 'Importing masks', done++, total);
    const wanted = new Map<ObjectId, CroppedMask | undefined>();
    for (const id of plan.coveredOn(frame)) wanted.set(id, undefined);
    if (plan.markedOn(frame).size === 0) return wanted;
    const boxes = request.maskInBox && found.boxes?.(frame);
    for (const [source, given] of (await found.masks?.(frame)) ?? splitLabels(await found.labels(frame))) {
      const id = targets.get(source);
      if (!id) continue;
      const box = boxes?.get(source);
      const mask = box ? await request.maskInBox!(frame, box) : given;
      if (mask) wanted.set(id, wanted.get(id) ? joined(wanted.get(id), mask) : mask);
      else if (!wanted.get(id)) {
        // The files say that the object is there, so it is not absent. The tracker will look for it.
        wanted.delete(id);
        effect.missed++;
      }
    }
    return wanted;
  }

  async function put(frame: number, wantsReferences: boolean): Promise<void> {
    for (const [id, mask] of await masksOn(frame)) {
      const entry = store.entry(frame, id);
      if ((references.has(frame) || teaches(entry)) !== wantsReferences) continue;
      const isSame = entry !== undefined && sameMask(await masks.maskAt(id, entry), mask);
      if (!isSame) count(effect, entry, mask !== undefined);
      else if (mask) effect.unchanged++;
      if (isSame && (references.has(frame) ? isReference(entry) : isSettled(entry))) continue;
      if (wantsReferences) {
        await settle(masks, draft, frame, id, mask ? 'reference' : 'absent', mask);
        // An approval was of the pixels that are now gone.
        if (!isSame && entry?.approved) draft.setEntry(frame, id, { ...draft.entry(frame, id)!, approved: undefined });
      } else {
        const { basis } = basisAt(draft.project, id, frame);
        await masks.write(draft, frame, id, { state: 'predicted', basis }, mask);
        releaseRivals(draft, store, frame, id);
      }
    }
  }

  // References go first, so that the predictions that come with them are not stale.
  for (const frame of first) await put(frame, true);
  for (const frame of plan.frames) if (!references.has(frame)) await put(frame, false);
  return effect;
}

function cutTo(range: FrameRange | undefined, edits: AttributeEdit[] = []): AttributeEdit[] {
  if (!range) return edits;
  return edits
    .map((edit) => ({ ...edit, first: Math.max(edit.first, range.first), last: Math.min(edit.last, range.last) }))
    .filter(({ first, last }) => first <= last);
}

/** Makes the objects that the project lacks. */
function adoptObjects(masks: MaskStore, draft: Draft, found: MaskImport, targets: Map<ObjectId, ObjectId>): void {
  const parts = new Map<ObjectId, ObjectId>();
  const used = new Set(masks.store.frames().flatMap(({ entries }) => idsOf(entries)));
  for (const { id, name, colour, category, parent } of found.objects) {
    const target = targets.get(id);
    if (!target) continue;
    const existing = objectOf(draft.project, target);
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
  for (const [id, source] of parts) {
    const parent = targets.get(source);
    if (parent && ![parent, ...ancestorsOf(draft.project, parent)].includes(id)) draft.changeObject(id, { parent });
  }
}
