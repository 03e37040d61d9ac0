import type { Runtime } from '../runtime/contract.ts';
import type { ClipTracker } from '../vos/contract.ts';
import type { ClipAccess, ClipShape, TrackingOptions } from './contract.ts';
import { cacheBytesFor, Ensemble } from './ensemble.ts';
import { EnginePropagation } from './propagation.ts';
import { EngineSuggestions } from './suggestions.ts';
import type { TrackerModel } from './tracker-model.ts';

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

export async function openTracking(
  runtime: Runtime,
  model: TrackerModel,
  { shape, access }: EngineClip,
  options: Pick<TrackingOptions, 'scales' | 'mirror'>,
): Promise<Tracking> {
  const tracker = await Ensemble.build(
    model,
    { width: shape.width, height: shape.height },
    access,
    options,
    cacheBytesFor(runtime),
  );
  const suggestions = new EngineSuggestions(runtime, tracker, access, shape);
  return {
    tracker,
    suggestions,
    propagation: new EnginePropagation(tracker, access),
    async dispose() {
      suggestions.dispose();
      await tracker.dispose();
    },
  };
}
