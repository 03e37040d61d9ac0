/** Undo steps. A step holds the other version of what it changed, so undo and redo are the same exchange. */
import type { ObjectId } from '../masks/types.ts';
import { keysUnder, type Transaction } from './database.ts';
import { type Draft, type EntryChanges, objectOf, putBasis, putObject, withFields } from './draft.ts';
import { isInLabelMap, upgradeHistory } from './format-1.ts';
import {
  type FrameRecord,
  type HistoryRecord,
  idsOf,
  type MaskEntry,
  type ProjectRecord,
  type Step,
} from './records.ts';

export const MAX_STEPS = 200;
/** The newest step is kept whatever it weighs. */
const MAX_BYTES = 256 * 2 ** 20;

export interface StepRequest {
  name: string;
  frame?: number;
  /** Makes the change part of the unfinished run's step. */
  ofRun?: boolean;
  /** For an object that is made only to be marked, so that the two are one step. */
  awaitsMark?: boolean;
  /** The object that the change marks. */
  marks?: ObjectId;
}

/** → the index in the undo list of the step that the draft goes into. */
export function openStep(draft: Draft, { name, frame, ofRun, awaitsMark, marks }: StepRequest): number {
  const { project, tick, others } = draft;
  const { undo, run } = project;
  const begun = ofRun ? undo.findIndex(({ id }) => id === run?.step) : -1;
  const changesProject = others.objects.length + others.fields!.length > 0 || others.settings !== undefined;
  if (begun >= 0 && !changesProject) return begun;
  // Only masks can be changed under a later step.
  if (begun >= 0 && begun === undo.length - 1) return undo.push(extended(undo.pop()!, draft)) - 1;
  const last = undo.at(-1);
  const added = last?.awaitsMark && last.objects[0][0] === marks ? undo.pop()!.objects : [];
  if (ofRun && run) project.run = { ...run, step: tick };
  const objects = [...added, ...others.objects];
  return undo.push({ id: tick, name, frame, ...others, objects, awaitsMark, bytes: 0 }) - 1;
}

/** With a draft's changes to objects and settings. Of each thing, the step keeps the earliest version. */
function extended(step: Step, { others, project }: Draft): Step {
  const fields = new Map(others.fields);
  for (const [id, earlier] of step.fields ?? []) fields.set(id, { ...fields.get(id), ...earlier });
  const deleted = others.objects.map(([id, object]): Step['objects'][0] => [
    id,
    object && withFields(object, fields.get(id) ?? {})[0],
  ]);
  const objects = new Map([...deleted, ...step.objects]);
  return {
    ...step,
    objects: [...objects].filter(([id, object]) => object ?? objectOf(project, id)),
    fields: [...fields].filter(([id]) => !objects.has(id)),
    settings: others.settings ? { ...others.settings, ...step.settings } : step.settings,
  };
}

/**
 * Keeps the entries that `changes` replace in the step at this index of the undo list. A running propagation's step
 * may lie under later ones. A mask that one of those has changed is kept there, so that its versions stay in order.
 */
export async function remember(
  transaction: Transaction,
  project: ProjectRecord,
  index: number,
  before: FrameRecord,
  changes: EntryChanges,
): Promise<void> {
  const history = transaction.objectStore('history');
  const keyAt = (place: number): [string, number, number] => [project.id, project.undo[place].id, before.frame];
  const left = new Map(changes);
  for (let place = project.undo.length - 1; place >= index && left.size > 0; place--) {
    const { others = {} } = ((await history.get(keyAt(place))) ?? {}) as Partial<HistoryRecord>;
    const own = [...left].filter(([id]) => place === index || id in others);
    if (own.length === 0) continue;
    let bytes = 0;
    for (const [id, after] of own) {
      const replaced: MaskEntry | undefined = before.entries[id];
      const entry = id in others ? others[id].entry : replaced;
      const ownsPixels = entry?.key !== after?.key;
      // Pixels that one step both wrote and replaced can never come back.
      if (replaced?.key !== after?.key && replaced?.key !== entry?.key) deletePixels(transaction, project, replaced);
      if (ownsPixels && !others[id]?.ownsPixels) bytes += entry?.bytes ?? 0;
      others[id] = { entry, ownsPixels };
      left.delete(id);
    }
    project.undo[place] = { ...project.undo[place], bytes: project.undo[place].bytes + bytes };
    await history.put({ frame: before.frame, others }, keyAt(place));
  }
}

/** Undoes or redoes a step. → the step that does the reverse, and the entries that must change. */
export async function exchange(
  transaction: Transaction,
  project: ProjectRecord,
  step: Step,
  current: (frame: number) => FrameRecord,
): Promise<{ reverse: Step; frames: Map<number, EntryChanges> }> {
  const reverse = { ...step, awaitsMark: false };
  reverse.fields = step.fields?.map(([id, fields]) => {
    const [changed, others] = withFields(objectOf(project, id)!, fields);
    putObject(project, id, changed);
    return [id, others];
  });
  reverse.objects = step.objects.map(([id, other]) => [id, putObject(project, id, other)]);
  reverse.bases = step.bases.map((other) => putBasis(project, other));
  if (step.settings) [project.settings, reverse.settings] = withFields(project.settings, step.settings);
  if (step.cutEdits) [project.cutEdits, reverse.cutEdits] = withFields(project.cutEdits ?? {}, step.cutEdits);
  if (step.tags) [project.tags, reverse.tags] = [step.tags.list, { list: project.tags }];

  const history = transaction.objectStore('history');
  const frames = new Map<number, EntryChanges>();
  const writes = (await history.getAll(keysUnder(project.id, step.id))).map(async (stored) => {
    const { frame, others } = upgradeHistory(stored, current);
    frames.set(frame, new Map(idsOf(others).map((id) => [id, others[id].entry])));
    for (const id of idsOf(others)) others[id] = { ...others[id], entry: current(frame).entries[id] };
    return history.put({ frame, others }, [project.id, step.id, frame]);
  });
  await Promise.all(writes);
  return { reverse, frames };
}

/** After a change: nothing can be redone, and the oldest steps go if there are too many. */
export async function trimHistory(transaction: Transaction, project: ProjectRecord): Promise<void> {
  const dropped = project.redo.splice(0);
  // A run reads the references that it began with, which only the steps made since may still hold.
  const pinnedFrom = project.run?.state === 'running' ? project.run.since : Infinity;
  let bytes = project.undo.reduce((sum, step) => sum + step.bytes, 0);
  while (project.undo.length > MAX_STEPS || (bytes > MAX_BYTES && project.undo.length > 1)) {
    if (project.undo[0].id >= pinnedFrom) break;
    const oldest = project.undo.shift()!;
    bytes -= oldest.bytes;
    dropped.push(oldest);
  }
  const history = transaction.objectStore('history');
  for (const step of dropped) {
    const keys = keysUnder(project.id, step.id);
    for (const record of await history.getAll(keys)) {
      const owners = 'others' in record ? Object.values(record.others).filter(({ ownsPixels }) => ownsPixels) : [];
      for (const { entry } of owners) deletePixels(transaction, project, entry);
    }
    await history.delete(keys);
  }
}

/** A label map is shared, and is swept when the project is next opened. */
export function deletePixels(transaction: Transaction, project: ProjectRecord, entry: MaskEntry | undefined): void {
  if (entry?.key === undefined || isInLabelMap(entry)) return;
  project.maskBytes -= entry.bytes!;
  // A failure aborts the transaction, whose owner hears of it.
  transaction
    .objectStore('masks')
    .delete([project.id, entry.key])
    .catch(() => {});
}
