/** Which objects an export takes at first. Each kind of export keeps its own ticks. */
import type { ObjectId } from '../../masks/types.ts';
import type { StudioObject } from '../../studio/contract.ts';

/** In a `privacy` export, an object that is left out is left bare. */
export type ExportKind = 'usual' | 'privacy' | 'backup';

interface Canvas {
  mode: string;
  hasTargets: boolean;
  isTarget(id: ObjectId): boolean;
}

/** A usual export takes what the canvas shows. Only a choice made in the Privacy view leaves someone bare. */
export function firstObjects(objects: StudioObject[], canvas: Canvas): Record<ExportKind, ObjectId[]> {
  const ids = (keeps: (object: StudioObject) => boolean): ObjectId[] => objects.filter(keeps).map(({ id }) => id);
  return {
    usual: ids(({ id, hidden }) => !hidden && (!canvas.hasTargets || canvas.isTarget(id))),
    privacy: ids(({ id }) => canvas.mode !== 'privacy' || canvas.isTarget(id)),
    backup: ids(() => true),
  };
}
