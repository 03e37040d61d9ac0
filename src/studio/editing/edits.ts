/** What a person does to one object on one frame. None of it needs a model. */
import { InputError } from '../../base/errors.ts';
import { emptyLabels, matteOf, remapLabels } from '../../masks/label-map.ts';
import { fillHoles, removeSpecks } from '../../masks/morphology.ts';
import { paintPolygon, paintStroke } from '../../masks/paint.ts';
import type { LabelMap, Matte, ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { MaskEntry } from '../../workspace/records.ts';
import type { Edit } from '../contract.ts';
import { paintHair } from './hair.ts';
import { isSettled } from './mask-states.ts';
import type { FrameMasks, MaskStore } from './mask-store.ts';
import { checkUnlocked, lockedIds } from './objects.ts';
import { assign, recount } from './rewrite.ts';

type MaskEdit = Exclude<Edit, { kind: 'hair' }>;

export async function applyEdit(masks: MaskStore, frame: number, id: ObjectId, edit: Edit): Promise<void> {
  checkNumbers(edit);
  if (edit.kind === 'hair') return paintHair(masks, frame, id, edit);
  await masks.store.change({ name: nameOf(edit), frame }, async (draft) => {
    checkUnlocked(draft.project, id);
    const before = await masks.read(frame);
    const after = await masks.copy(frame);
    const touched = place(draft, after.labels, id, shapeAfter(edit, before.labels, id));
    if (changesNothing(edit, before, after, id)) return;
    const entry = before.entries[id];
    recount(draft, after, [id], touched, (_, area) => ({
      state: edit.kind === 'absent' ? 'absent' : stateAfterEdit(entry, area),
    }));
    if (edit.kind === 'clear') delete after.entries[id];
    if (edit.kind !== 'clear' || isSettled(entry)) draft.outdate(id);
    await masks.write(draft, frame, after);
  });
}

/** Gives the object this shape, over any object that is not locked. Returns those that lost pixels. */
export function place(draft: Draft, labels: LabelMap, id: ObjectId, shape: Matte): ObjectId[] {
  const wanted = remapLabels(shape, new Uint8Array(256).fill(id, 128));
  return assign(labels, wanted, [id], lockedIds(draft.project));
}

export function stateAfterEdit(before: MaskEntry | undefined, area: number): MaskEntry['state'] {
  if (before?.state !== 'reference') return 'edited';
  return area > 0 ? 'reference' : 'absent';
}

function shapeAfter(edit: MaskEdit, labels: LabelMap, id: ObjectId): Matte {
  const shape = matteOf(labels, id);
  switch (edit.kind) {
    case 'stroke':
      paintStroke(shape, edit.points, edit.radius, edit.erase ? 0 : 255);
      return shape;
    case 'polygon':
      paintPolygon(shape, edit.points, edit.erase ? 0 : 255);
      return shape;
    case 'fill-holes': {
      // Another object that shows through is no hole.
      const filled = fillHoles(shape);
      for (let i = 0; i < filled.data.length; i++) if (labels.data[i]) filled.data[i] = shape.data[i];
      return filled;
    }
    case 'remove-specks':
      return removeSpecks(shape);
    case 'clear':
    case 'absent':
      return emptyLabels(labels);
  }
}

function changesNothing(edit: Edit, before: FrameMasks, after: FrameMasks, id: ObjectId): boolean {
  if (edit.kind === 'clear') return !before.entries[id];
  if (edit.kind === 'absent') return before.entries[id]?.state === 'absent';
  const [was, is] = [before.labels.data, after.labels.data];
  for (let i = 0; i < was.length; i++) if (was[i] !== is[i]) return false;
  return true;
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
