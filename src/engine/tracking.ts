import { scaledToDevice } from '../base/device.ts';
import type { Runtime } from '../runtime/contract.ts';
import type { ClipTracker } from '../vos/contract.ts';
import type { ClipAccess, ClipShape, TrackingOptions } from './contract.ts';
import { Ensemble } from './ensemble.ts';
import { mirroredClip } from './mirrored.ts';
import { EnginePropagation } from './propagation.ts';
import { EngineSuggestions } from './suggestions.ts';
import type { SizedModel, TrackerModel } from './tracker-model.ts';

export interface EngineClip {
  shape: ClipShape;
  access: ClipAccess;
}

/** Everything that lasts as long as one tracker works on one clip. */
export interface Tracking {
  tracker: ClipTracker;
  propagation: EnginePropagation;
  suggestions: EngineSuggestions;
  dispose(): Promise<void>;
}

/** The feature cache's budget, for all of a clip's trackers together. A GPU rounds its buffers up by as much as a third. */
function cacheBytesFor({ backend }: Runtime): number {
  return scaledToDevice((backend.name === 'webgpu' ? 384 : 512) * 2 ** 20);
}

export async function openTracking(
  runtime: Runtime,
  model: TrackerModel,
  { shape, access }: EngineClip,
  { scales, mirror }: Pick<TrackingOptions, 'scales' | 'mirror'>,
): Promise<Tracking> {
  const source = { width: shape.width, height: shape.height };
  const models: SizedModel[] = [];
  for (const scale of new Set(scales.length > 0 ? scales : [1])) models.push(await model.sized(source, scale));
  const sides = mirror ? [false, true] : [false];
  const cacheBytes = cacheBytesFor(runtime) / models.length / sides.length;
  const members = models.flatMap((sized) =>
    sides.map((mirrored) => ({
      mirrored,
      tracker: sized.track(mirrored ? mirroredClip(access, source) : access, cacheBytes),
    })),
  );
  const tracker = members.length > 1 ? new Ensemble(members, source) : members[0].tracker;
  const suggestions = new EngineSuggestions(runtime, tracker, access, shape);
  return {
    tracker,
    suggestions,
    propagation: new EnginePropagation(tracker, access),
    async dispose() {
      suggestions.dispose();
      await tracker.dispose();
      for (const sized of models) await sized.dispose();
    },
  };
}
