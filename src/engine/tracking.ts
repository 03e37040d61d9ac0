import type { Runtime } from '../runtime/contract.ts';
import type { ClipTracker } from '../vos/contract.ts';
import type { ClipAccess, ClipShape, TrackingOptions } from './contract.ts';
import { cacheBytesFor, Ensemble } from './ensemble.ts';
import { Propagator } from './propagator.ts';
import { Suggester } from './suggester.ts';
import type { TrackerModel } from './tracker-model.ts';

export interface Clip {
  shape: ClipShape;
  access: ClipAccess;
}

/** Everything that lasts as long as one tracker works on one clip. */
export interface Tracking {
  tracker: ClipTracker;
  propagator: Propagator;
  suggester: Suggester;
  dispose(): Promise<void>;
}

export async function openTracking(
  runtime: Runtime,
  model: TrackerModel,
  { shape, access }: Clip,
  options: Pick<TrackingOptions, 'scales' | 'mirror'>,
): Promise<Tracking> {
  const tracker = await Ensemble.build(
    model,
    { width: shape.width, height: shape.height },
    access,
    options,
    cacheBytesFor(runtime),
  );
  const suggester = new Suggester(runtime, tracker, access, shape.frameCount);
  return {
    tracker,
    suggester,
    propagator: new Propagator(tracker, access, { mergesPasses: !model.usesMemorySettings }),
    async dispose() {
      suggester.dispose();
      await tracker.dispose();
    },
  };
}
