/** Makes objects of what was found. */
import type { Box } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { areaOf, without } from '../../masks/cropped.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ObjectRecord } from '../../workspace/records.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { createObject, findObject, freeId, newObject, numberedName, offshootOf } from '../editing/objects.ts';
import type { BoxedObject } from './contract.ts';

/** With less than this share left beside the masks that are there already, a box shows nothing new. */
const LEAST_NEW = 0.4;

export type MaskInBox = (job: Job, frame: number, box: Box) => Promise<CroppedMask | undefined>;

/** What is left of a shape behind these masks, unless that is too little. */
export function newPart(shape: CroppedMask | undefined, inFront: CroppedMask[]): CroppedMask | undefined {
  const left = inFront.reduce((rest, other) => without(rest, other), shape);
  return areaOf(left) >= LEAST_NEW * areaOf(shape) ? left : undefined;
}

/** Named after its class, as "Person 3". */
export function addOfClass(draft: Draft, category: string, fields?: Partial<ObjectRecord>): ObjectId {
  const id = freeId(draft.project);
  const name = numberedName(draft.project, category[0].toUpperCase() + category.slice(1), 1);
  createObject(draft, { ...newObject(id, { name, category }), ...fields });
  return id;
}

export async function addBoxedObjects(
  job: Job,
  masks: MaskStore,
  maskInBox: MaskInBox,
  boxed: BoxedObject[],
): Promise<(ObjectId | undefined)[]> {
  const ids = new Map<BoxedObject, ObjectId>();
  const frames = [...new Set(boxed.map(({ frame }) => frame))];
  await masks.store.change({ name: 'Add found objects', frame: frames[0] }, async (draft) => {
    let done = 0;
    for (const frame of frames) {
      const { entries, masks: there } = await masks.read(frame);
      // A found object goes behind what a person has marked, and behind the objects found before it.
      const inFront = [...there].flatMap(([id, mask]) => (entries[id].state === 'predicted' ? [] : [mask]));
      for (const one of boxed.filter((one) => one.frame === frame)) {
        job.advance('Making masks', done++, boxed.length);
        const mask = newPart(await maskInBox(job, frame, one.box), inFront);
        if (!mask) continue;
        ids.set(one, addOfClass(draft, one.category));
        await masks.write(draft, frame, ids.get(one)!, { state: 'reference' }, mask);
        inFront.push(mask);
      }
    }
  });
  return boxed.map((one) => ids.get(one));
}

export async function addLookAlikes(
  masks: MaskStore,
  object: ObjectId,
  frame: number,
  shapes: CroppedMask[],
): Promise<ObjectId[]> {
  const ids: ObjectId[] = [];
  masks.checkFrame(frame);
  await masks.store.change({ name: 'Add look-alikes', frame }, async (draft) => {
    const model = findObject(draft.project, object);
    for (const shape of shapes) {
      const id = freeId(draft.project);
      createObject(draft, offshootOf(draft.project, model, id));
      await masks.write(draft, frame, id, { state: 'reference' }, shape);
      ids.push(id);
    }
  });
  return ids;
}
