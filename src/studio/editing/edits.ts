/** What a person does to one object on one frame. None of it needs a model. */
import { InputError } from '../../base/errors.ts';
import { type Box, overlapOf, type Size, unionOf, wholeBox } from '../../base/geometry.ts';
import { cropMask, joined, sameMask, uncrop, without } from '../../masks/cropped.ts';
import { paintPolygon, paintStroke } from '../../masks/paint.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { MaskEntry } from '../../workspace/records.ts';
import type { Edit, EditOptions } from '../contract.ts';
import { correctionOf, outdate, releaseRivals } from './corrections.ts';
import { paintHair } from './hair.ts';
import { isHandedOver, returnToTracker } from './handed-over.ts';
import { isReference, teaches } from './mask-states.ts';
import type { MaskStore } from './mask-store.ts';
import { checkUnlocked } from './objects.ts';
import { withOutline } from './reshaping.ts';

type MaskEdit = Exclude<Edit, { kind: 'hair' }>;
type Drawing = Extract<Edit, { kind: 'stroke' | 'polygon' }>;

export async function applyEdit(
  masks: MaskStore,
  frame: number,
  id: ObjectId,
  edit: Edit,
  { touchUp }: EditOptions = {},
): Promise<void> {
  const { store } = masks;
  checkNumbers(edit);
  masks.checkFrame(frame);
  if (edit.kind === 'hair') return paintHair(masks, frame, id, edit);
  await store.change({ name: nameOf(edit), frame, marks: id }, async (draft) => {
    checkUnlocked(draft.project, id);
    const entry = store.entry(frame, id);
    if (edit.kind === 'clear') {
      clearMask(store, draft, frame, id);
    } else if (edit.kind === 'absent') {
      const state = stateAfterEdit(entry, undefined, touchUp) === 'touched' ? 'touched' : 'absent';
      if (entry?.state !== state || entry.area > 0) await settle(masks, draft, frame, id, state, undefined);
    } else {
      const before = await masks.maskAt(id, entry);
      const after = await maskAfter(edit, before, masks, frame, id);
      if (!sameMask(before, after)) await settle(masks, draft, frame, id, stateAfterEdit(entry, after, touchUp), after);
    }
  });
}

export function clearMask(store: ProjectStore, draft: Draft, frame: number, id: ObjectId): void {
  const entry = store.entry(frame, id);
  if (!entry) return;
  draft.setEntry(frame, id, undefined);
  releaseRivals(draft, store, frame, id);
  if (teaches(entry)) outdate(draft, store, frame, id);
}

/** A touch-up cannot be made of a mask that other frames were tracked from, since they rest on it. */
export function stateAfterEdit(
  before: MaskEntry | undefined,
  mask: CroppedMask | undefined,
  touchUp = false,
): MaskEntry['state'] {
  if (!isReference(before)) return touchUp && !teaches(before) ? 'touched' : 'edited';
  if (before?.state === 'absent') return mask ? 'edited' : 'absent';
  return mask ? 'reference' : 'absent';
}

/** Stores a person's mask. Unless it is a touch-up, the object's predictions become stale. */
export async function settle(
  masks: MaskStore,
  draft: Draft,
  frame: number,
  id: ObjectId,
  state: MaskEntry['state'],
  mask: CroppedMask | undefined,
): Promise<void> {
  const { store } = masks;
  const entry = store.entry(frame, id);
  if (state === 'touched' && mask && (!entry || entry.shot)) {
    throw new InputError('There is no mask to touch up on this frame. Propagate first, or switch Touch up off.');
  }
  const before = await masks.maskAt(id, entry);
  await masks.write(draft, frame, id, { state, approved: entry?.approved }, mask);
  releaseRivals(draft, store, frame, id);
  if (state === 'touched') return;
  if (mask) returnToTracker(draft, frame, id, entry);
  // Where a touch-up had changed the tracked mask is no longer known.
  const isKnown = entry?.state !== 'touched' || isHandedOver(entry);
  outdate(draft, store, frame, id, isKnown ? correctionOf(frame, before, mask) : undefined);
}

async function maskAfter(
  edit: Exclude<MaskEdit, { kind: 'clear' | 'absent' }>,
  mask: CroppedMask | undefined,
  masks: MaskStore,
  frame: number,
  id: ObjectId,
): Promise<CroppedMask | undefined> {
  if ('points' in edit) return (edit.erase ? without : joined)(mask, drawn(edit, masks.store.project));
  return mask && withOutline(masks, frame, id, mask, edit);
}

function drawn(edit: Drawing, frame: Size): CroppedMask | undefined {
  if (edit.points.length === 0) return undefined;
  const radius = edit.kind === 'stroke' ? edit.radius : 0;
  const reach = edit.points.reduce<Box | undefined>((box, point) => {
    const margin = Math.ceil(Math.abs(radius * ('pressure' in point ? Number(point.pressure ?? 1) : 1))) + 2;
    const own = {
      x: Math.floor(point.x) - margin,
      y: Math.floor(point.y) - margin,
      width: 2 * margin,
      height: 2 * margin,
    };
    return box ? unionOf([box, own]) : own;
  }, undefined);
  const box = overlapOf(reach!, wholeBox(frame));
  if (!box) return undefined;
  const matte = uncrop(undefined, box);
  const points = edit.points.map((point) => ({ ...point, x: point.x - box.x, y: point.y - box.y }));
  if (edit.kind === 'stroke') paintStroke(matte, points, radius);
  else paintPolygon(matte, points);
  return cropMask(matte, box);
}

function nameOf(edit: MaskEdit): string {
  if (edit.kind === 'stroke') return edit.erase ? 'Eraser stroke' : 'Brush stroke';
  const names = { polygon: 'Polygon', 'fill-holes': 'Fill holes', 'remove-specks': 'Remove specks' };
  return { ...names, clear: 'Clear mask', absent: 'Mark absent' }[edit.kind];
}

function checkNumbers(edit: Edit): void {
  if (!('points' in edit)) return;
  const numbers = [...edit.points.flatMap(({ x, y }) => [x, y]), 'radius' in edit ? edit.radius : 0];
  if (!numbers.every(Number.isFinite)) throw new InputError('A stroke or polygon needs finite coordinates.');
}
