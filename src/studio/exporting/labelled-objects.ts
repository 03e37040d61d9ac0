/** Which objects a format of labels is given, and with which classes. */
import type { ExportSource } from '../../formats/contract.ts';
import { classify, type ClassRules } from '../../formats/datasets/classes.ts';
import { flatten } from '../../masks/cropped.ts';
import type { ObjectId, ObjectInfo } from '../../masks/types.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { type FrameRecord, idsOf } from '../../workspace/records.ts';

export function objectsWithPixels(frames: FrameRecord[]): Set<ObjectId> {
  return new Set(frames.flatMap(({ entries }) => idsOf(entries).filter((id) => entries[id].area > 0)));
}

/** An object with no mask would only add a class. All frames count, so that every range has the same class ids. */
export function markedObjects<One extends ObjectInfo>(store: ProjectStore, objects: One[]): One[] {
  const marked = objectsWithPixels(store.frames());
  return objects.filter(({ id }) => marked.has(id));
}

/** The same source with some of its objects only. The others are background. */
export function withObjects<Source extends ExportSource>(source: Source, kept: ObjectInfo[]): Source {
  const ids = new Set(kept.map(({ id }) => id));
  const objects = kept.map((object) => (ids.has(object.parent!) ? object : { ...object, parent: undefined }));
  if (kept.length === source.objects.length) return { ...source, objects };
  const largestId = kept.reduce((largest, { id }) => Math.max(largest, id), 0);
  async function masks(frame: number) {
    const all = await source.masks(frame);
    return all && new Map([...all].filter(([id]) => ids.has(id)));
  }
  async function labels(frame: number) {
    const own = await masks(frame);
    return own && flatten(own, source, largestId);
  }
  return { ...source, objects, masks, labels };
}

/** With the classes, and so the class ids, that its collection's data set has. */
export function inClassList(source: ExportSource, rules: ClassRules): ExportSource {
  const { classes, classOf } = classify(source.objects, rules.listed, rules);
  return { ...source, classes, objects: source.objects.map((one) => ({ ...one, category: classOf.get(one.id) })) };
}
