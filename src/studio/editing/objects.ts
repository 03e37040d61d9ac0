import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { LIMITS } from '../../base/limits.ts';
import { davisColour } from '../../masks/palette.ts';
import type { ObjectId, ObjectInfo } from '../../masks/types.ts';
import { WIDEST_BAND } from '../../matting/soft-widths.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { ProjectRecord } from '../../workspace/records.ts';
import type { StudioObject } from '../contract.ts';
import { describeIssue } from '../settings.ts';

const channel = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(255));

export const ObjectIdSchema = v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(LIMITS.objects));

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
  hidden: v.boolean(),
  locked: v.boolean(),
  band: v.optional(BandSchema),
});

export function newObject(id: ObjectId, info: Partial<ObjectInfo> = {}): StudioObject {
  const { name = `Object ${id}`, colour = davisColour(id), category } = info;
  return { id, name, colour, ...(category ? { category } : {}), hidden: false, locked: false };
}

export function findObject(project: ProjectRecord, id: ObjectId): StudioObject {
  const object = project.objects.find((other) => other.id === id);
  if (!object) throw new InputError(`There is no object ${id}.`);
  return object;
}

export function checkUnlocked(project: ProjectRecord, id: ObjectId): void {
  const { locked, name } = findObject(project, id);
  if (locked) throw new InputError(`“${name}” is locked. Unlock it to change its masks.`);
}

export function lockedIds(project: ProjectRecord): ObjectId[] {
  return project.objects.filter(({ locked }) => locked).map(({ id }) => id);
}

/** The lowest id that no object has, and that no undo or redo could bring back. */
export function freeId(project: ProjectRecord): ObjectId {
  const remembered = [...project.undo, ...project.redo].flatMap((step) => step.objects.map(([id]) => id));
  const taken = new Set([...project.objects.map(({ id }) => id), ...remembered]);
  for (let id = 1; id <= LIMITS.objects; id++) if (!taken.has(id)) return id;
  const note = project.objects.length < LIMITS.objects ? ', counting deleted ones that undo can bring back' : '';
  throw new InputError(`A project holds at most ${LIMITS.objects} objects${note}.`);
}

export async function addObject(store: ProjectStore): Promise<ObjectId> {
  let id = 0;
  await store.update((project) => {
    id = freeId(project);
    project.objects = [...project.objects, newObject(id)].sort((a, b) => a.id - b.id);
  });
  return id;
}

export function updateObject(store: ProjectStore, id: ObjectId, changes: Partial<StudioObject>): Promise<void> {
  return store.update((project) => {
    const object = findObject(project, id);
    const result = v.safeParse(ObjectSchema, { ...object, ...changes, id });
    if (!result.success) throw new InputError(`“${object.name}” cannot take that: ${describeIssue(result.issues[0])}.`);
    Object.assign(object, result.output);
  });
}

export async function deleteObject(store: ProjectStore, id: ObjectId): Promise<void> {
  await store.change({ name: 'Delete object' }, (draft) => {
    checkUnlocked(draft.project, id);
    draft.setObject(id, undefined);
    for (const { frame, entries } of store.frames()) {
      const { [id]: entry, ...others } = entries;
      if (entry) draft.setEntries(frame, others);
    }
  });
}
