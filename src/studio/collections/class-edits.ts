/** Changes to a collection's list of classes, and to the objects that have them. */
import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { type NamedBlob, toInputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import {
  CLASS_KEYS,
  findClass,
  freeShade,
  type ListedClass,
  LONGEST_CLASS_NAME,
  MOST_CLASSES,
  type ObjectClass,
  withClasses,
} from '../../formats/datasets/classes.ts';
import { foldName } from '../../formats/files/names.ts';
import { listSome } from '../../formats/reading/wording.ts';
import { ObjectSchema } from '../editing/objects.ts';
import { describeIssue } from '../settings.ts';
import type { Collections } from './collections.ts';
import { announceClasses, reclassObjects } from './reclass.ts';
import { addUndoStep } from './undo.ts';

const ClassesSchema = v.pipe(
  v.array(
    v.object({
      name: v.pipe(v.string(), v.trim(), v.nonEmpty('A class needs a name'), v.maxLength(LONGEST_CLASS_NAME)),
      colour: v.optional(ObjectSchema.entries.colour),
      key: v.optional(v.picklist(CLASS_KEYS)),
      cocoId: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0))),
    }),
  ),
  v.maxLength(MOST_CLASSES),
);

/** What becomes of the objects of a class, by its folded name. Undefined takes their class away. */
type Fates = Map<string, ObjectClass | undefined>;

export async function setClasses(
  job: Job,
  collections: Collections,
  id: string,
  given: ListedClass[] | NamedBlob,
): Promise<string[]> {
  const { classes: listed, notes } = Array.isArray(given)
    ? { classes: checked(given), notes: [] }
    : await (await import('../../formats/datasets/class-lists/read.ts')).readClassList(toInputFile(given));
  const { classes: before, clips } = await collections.view(id);
  const used = new Set(clips.flatMap(({ classes }) => classes).map(foldName));
  const names = new Set(listed.map(({ name }) => foldName(name)));
  const unlisted = before.filter(({ name }) => !names.has(foldName(name)));
  const kept = unlisted.filter(({ name }) => used.has(foldName(name)));
  const old = new Map(before.map((one) => [foldName(one.name), one]));
  const wanted = listed.map((one) => ({ ...one, colour: one.colour ?? old.get(foldName(one.name))?.colour }));
  const classes = withClasses([], [...wanted, ...kept.map(({ name, colour }) => ({ name, colour }))]);

  const changed = classes.filter((one) => differs(old.get(foldName(one.name)), one));
  const fates = new Map(changed.map((one) => [foldName(one.name), one]));
  await changeList(job, collections, id, { name: 'Change the classes', fates, classes, listed: [...names] });
  const some = (list: ObjectClass[]) => listSome(list.map(({ name }) => name));
  const dropped = unlisted.filter((one) => !kept.includes(one));
  return [
    ...notes,
    ...(kept.length > 0 ? [`Kept at the end, as objects have them: ${some(kept)}.`] : []),
    ...(dropped.length > 0 ? [`Removed, as no object has them: ${some(dropped)}.`] : []),
  ];
}

export async function addClass({ store }: Collections, id: string, name: string): Promise<void> {
  const added = checked([{ name }]);
  await store.update(id, (record) => {
    addUndoStep(record, { name: `Add “${added[0].name}”`, list: { classes: record.classes, typed: record.typed } });
    record.classes = withClasses(record.classes, added);
    record.typed = record.typed?.filter((one) => one !== foldName(name));
  });
  announceClasses(id);
}

export async function updateClass(
  job: Job,
  collections: Collections,
  id: string,
  name: string,
  changes: Partial<ObjectClass>,
): Promise<void> {
  const { classes } = await collections.view(id);
  const old = requireClass(classes, name);
  const changed = { ...old, ...checked([{ ...old, ...changes }])[0] };
  const others = classes.filter((other) => other !== old);
  const merged = findClass(others, changed.name);
  if (!merged && changed.cocoId !== old.cocoId) throw new InputError('To change COCO ids, set the whole list.');
  const fates: Fates = new Map(differs(old, changed) ? [[foldName(name), merged ?? changed]] : []);
  // The class that had the key gets this one's.
  const swapped = (other: ObjectClass) =>
    changed.key && other.key === changed.key ? { ...other, key: old.key } : other;
  const after = merged ? others : classes.map((other) => (other === old ? changed : swapped(other)));
  const step = `${merged ? 'Merge' : 'Change'} “${old.name}”`;
  await changeList(job, collections, id, { name: step, fates, classes: after, listed: [name, changed.name] });
}

export async function deleteClass(job: Job, collections: Collections, id: string, name: string): Promise<void> {
  const { classes } = await collections.view(id);
  const old = requireClass(classes, name);
  await changeList(job, collections, id, {
    name: `Delete “${old.name}”`,
    fates: new Map([[foldName(name), undefined]]),
    classes: classes.filter((other) => other !== old),
    listed: [name],
  });
}

function requireClass(classes: ObjectClass[], name: string): ObjectClass {
  const found = findClass(classes, name);
  if (!found) throw new InputError(`There is no class called “${name}”.`);
  return found;
}

function differs(before: ObjectClass | undefined, after: ObjectClass): boolean {
  return before !== undefined && (before.name !== after.name || String(before.colour) !== String(after.colour));
}

function checked(classes: unknown): ListedClass[] {
  const result = v.safeParse(ClassesSchema, classes);
  if (!result.success) throw new InputError(`That class cannot be used: ${describeIssue(result.issues[0])}.`);
  for (const field of ['name', 'key', 'cocoId'] as const) {
    const seen = new Set<string>();
    for (const value of result.output.flatMap((one) => one[field] ?? [])) {
      if (seen.has(foldName(String(value)))) throw new InputError(`Two classes have the ${field} “${value}”.`);
      seen.add(foldName(String(value)));
    }
  }
  return result.output;
}

/** Gives the objects their fates and the collection its new list, as one step. `listed` no longer count as typed. */
async function changeList(
  job: Job,
  collections: Collections,
  id: string,
  { name, fates, classes, listed }: { name: string; fates: Fates; classes: ObjectClass[]; listed: string[] },
): Promise<void> {
  const reclassed = await reclassObjects(job, collections, id, (_clip, _object, { category = '' }) => {
    if (!fates.has(foldName(category))) return undefined;
    const fate = fates.get(foldName(category));
    return (others) =>
      fate ? { category: fate.name, colour: freeShade(fate.colour, others) } : { category: undefined };
  });
  await collections.store.update(id, (record) => {
    addUndoStep(record, { name, list: { classes: record.classes, typed: record.typed }, reclassed });
    const fixed = new Set(listed.map(foldName));
    record.classes = classes;
    record.typed = record.typed?.filter((one) => !fixed.has(one));
    for (const link of record.clips) {
      const bare = reclassed[link.id]?.filter(({ became }) => became === undefined).map(({ id }) => id) ?? [];
      if (bare.length > 0) link.classless = [...new Set([...(link.classless ?? []), ...bare])];
    }
  });
  announceClasses(id);
}
