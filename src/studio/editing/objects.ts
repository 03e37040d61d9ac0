import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { LIMITS } from '../../base/limits.ts';
import { davisColour } from '../../masks/palette.ts';
import type { ObjectId, ObjectInfo } from '../../masks/types.ts';
import { WIDEST_BAND } from '../../matting/soft-widths.ts';
import { type Draft, objectOf } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { ObjectRecord, ProjectRecord } from '../../workspace/records.ts';
import type { NewObject, StudioObject } from '../contract.ts';
import { describeIssue, settingsOf } from '../settings.ts';
import { dispute, releaseRivals } from './corrections.ts';
import { ancestorsOf } from './stacking.ts';

const channel = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(255));

export const ObjectIdSchema = v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(LIMITS.objects));

const frame = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(LIMITS.frames));

/** Far outside any frame, in an object's sizes. */
const relative = v.pipe(v.number(), v.minValue(-1e5), v.maxValue(1e5));

const BandSchema = v.object({
  width: v.optional(v.pipe(v.number(), v.minValue(1), v.maxValue(WIDEST_BAND))),
  hair: v.optional(
    v.array(v.object({ points: v.array(v.tuple([relative, relative])), radius: relative, erase: v.boolean() })),
  ),
});

export const ObjectSchema = v.object({
  id: ObjectIdSchema,
  name: v.string(),
  colour: v.tuple([channel, channel, channel]),
  category: v.optional(v.string()),
  parent: v.optional(ObjectIdSchema),
  hidden: v.boolean(),
  locked: v.boolean(),
  band: v.optional(BandSchema),
  found: v.optional(
    v.object({
      unconfirmed: v.optional(v.array(v.object({ first: frame, last: frame }))),
      isCover: v.optional(v.literal(true)),
    }),
  ),
});

export function newObject(id: ObjectId, info: Partial<ObjectInfo> = {}): StudioObject {
  const { name = `Object ${id}`, colour = davisColour(id), category } = info;
  return { id, name, colour, ...(category ? { category } : {}), hidden: false, locked: false };
}

/** With the first number from `number` on that is free. */
export function numberedName({ objects }: ProjectRecord, stem: string, number: number): string {
  const taken = new Set(objects.map(({ name }) => name));
  while (taken.has(`${stem} ${number}`)) number++;
  return `${stem} ${number}`;
}

/** Another object of its kind: "Ant" gives "Ant 2". */
export function offshootOf(
  project: ProjectRecord,
  { id, name, category }: ObjectRecord,
  added: ObjectId,
): StudioObject {
  if (name === newObject(id).name) return newObject(added, { category });
  return newObject(added, { name: numberedName(project, name.replace(/ \d+$/, ''), 2), category });
}

export function findObject(project: ProjectRecord, id: ObjectId): ObjectRecord {
  const object = objectOf(project, id);
  if (!object) throw new InputError(`There is no object ${id}.`);
  return object;
}

export function checkUnlocked(project: ProjectRecord, id: ObjectId): void {
  const { locked, name } = findObject(project, id);
  if (locked) throw new InputError(`“${name}” is locked. Unlock it to change its masks.`);
}

/** The lowest id that no object has, and that no undo could bring back. */
export function freeId(project: ProjectRecord): ObjectId {
  const remembered = project.undo.flatMap((step) => step.objects.map(([id]) => id));
  const taken = new Set([...project.objects.map(({ id }) => id), ...remembered]);
  for (let id = 1; id <= LIMITS.objects; id++) if (!taken.has(id)) return id;
  const note = project.objects.length < LIMITS.objects ? ', counting deleted ones that undo can bring back' : '';
  throw new InputError(`A project holds at most ${LIMITS.objects} objects${note}.`);
}

export function createObject(draft: Draft, object: StudioObject): void {
  draft.setObject(object.id, object);
  // An earlier object with this id may have been no target, and a privacy video would then leave the new one bare.
  const { notTargets } = settingsOf(draft.project);
  if (notTargets?.includes(object.id)) {
    draft.project.settings = { ...draft.project.settings, notTargets: notTargets.filter((id) => id !== object.id) };
  }
}

export async function addObject(store: ProjectStore, { forMark, ...info }: NewObject = {}): Promise<ObjectId> {
  let id = 0;
  await store.change({ name: 'Add object', awaitsMark: forMark }, (draft) => {
    id = info.id ?? freeId(draft.project);
    if (!v.is(ObjectIdSchema, id)) throw new InputError(`Object ids run from 1 to ${LIMITS.objects}.`);
    if (objectOf(draft.project, id)) throw new InputError(`There is an object ${id} already.`);
    createObject(draft, checked(draft.project, newObject(id), info));
  });
  return id;
}

const STEP_NAMES: Record<string, string> = {
  name: 'Rename object',
  category: 'Set class',
  colour: 'Change colour',
  parent: 'Set part',
  locked: 'Lock or unlock',
  band: 'Change soft edge',
};

/** Hiding an object changes only the view, and so is no undo step. */
export async function updateObject(store: ProjectStore, id: ObjectId, changes: Partial<StudioObject>): Promise<void> {
  const before = findObject(store.project, id);
  const after = checked(store.project, before, changes);
  const differs = (field: string): boolean =>
    JSON.stringify(before[field as keyof StudioObject]) !== JSON.stringify(after[field as keyof StudioObject]);
  const fields = Object.keys(STEP_NAMES).filter(differs) as (keyof StudioObject)[];
  await store.change({ name: STEP_NAMES[fields[0]] }, (draft) => {
    if (fields.length > 0) draft.changeObject(id, Object.fromEntries(fields.map((field) => [field, after[field]])));
    // A part and its parent do not compete, so what one took from the other must be tracked again.
    for (const ancestor of fields.includes('parent') ? ancestorsOf(draft.project, id) : []) {
      store.each(id, (_, frame) => dispute(draft, frame, id, ancestor));
      store.each(ancestor, (_, frame) => dispute(draft, frame, ancestor, id));
    }
  });
  if (differs('hidden')) await store.update((project) => (findObject(project, id).hidden = after.hidden));
}

function checked(project: ProjectRecord, object: StudioObject, changes: Partial<StudioObject>): StudioObject {
  const result = v.safeParse(ObjectSchema, { ...object, ...changes, id: object.id });
  if (!result.success) throw new InputError(`“${object.name}” cannot take that: ${describeIssue(result.issues[0])}.`);
  const { id, parent } = result.output;
  if (parent === id) throw new InputError(`“${object.name}” cannot be a part of itself.`);
  if (parent !== undefined && ancestorsOf(project, findObject(project, parent).id).includes(id)) {
    throw new InputError(`“${object.name}” cannot be a part of “${findObject(project, parent).name}”, its own part.`);
  }
  return result.output;
}

/** Its parts stay, as parts of its own parent if it has one. */
export async function deleteObject(store: ProjectStore, id: ObjectId): Promise<void> {
  await store.change({ name: 'Delete object' }, (draft) => {
    checkUnlocked(draft.project, id);
    const { parent } = findObject(draft.project, id);
    for (const part of store.project.objects) if (part.parent === id) draft.changeObject(part.id, { parent });
    draft.setObject(id, undefined);
    store.each(id, (_, frame) => {
      draft.setEntry(frame, id, undefined);
      releaseRivals(draft, store, frame, id);
    });
  });
}
