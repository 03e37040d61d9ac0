/** Joins a network to the kind of memory that it was made for. */
import { clamp, type Size } from '../base/geometry.ts';
import { LIGHT_MEMORY } from '../networks/light/index.ts';
import type { MemorySettings, Tracker } from '../networks/contract.ts';
import { type SamNetwork, TRAINED_SIDE } from '../networks/sam/contract.ts';
import type { Runtime } from '../runtime/contract.ts';
import type { ClipFrames, ClipTracker } from '../vos/contract.ts';
import { MemoryTracker } from '../vos/memory-tracker.ts';
import { SamTracker } from '../vos/sam/sam-tracker.ts';
import type { SamSettings } from '../vos/sam/settings.ts';
import { Profiler } from './profiler.ts';

/** SAM's working size is a multiple of the first, from the second to the size that it was trained at. */
const SAM_SIDES = { step: 32, least: 128, most: TRAINED_SIDE };

/** A network's graphs for one working size. */
export interface SizedModel {
  track(clip: ClipFrames, cacheBytes: number): ClipTracker;
  dispose(): Promise<void>;
}

export interface TrackerModel {
  readonly name: string;
  /** Whether it has XMem++'s memory. The other kind merges the passes that reach a frame from either side. */
  readonly usesMemorySettings: boolean;
  readonly defaults: MemorySettings;
  /** `scale` multiplies the usual working size. */
  sized(source: Size, scale: number): Promise<SizedModel>;
}

export function memoryModel(runtime: Runtime, tracker: Tracker, profiler = new Profiler()): TrackerModel {
  return {
    name: tracker.name,
    usesMemorySettings: true,
    defaults: tracker.defaults,
    async sized(source, scale) {
      const graphs = profiler.graphs(runtime, await tracker.build(source, scale));
      return {
        track: (clip, cacheBytes) => new MemoryTracker({ runtime, tracker, graphs, clip, source, cacheBytes }),
        dispose: () => graphs.dispose(),
      };
    },
  };
}

export function samModel(
  runtime: Runtime,
  network: SamNetwork,
  settings: SamSettings,
  profiler = new Profiler(),
): TrackerModel {
  return {
    name: network.name,
    usesMemorySettings: false,
    defaults: LIGHT_MEMORY,
    async sized(source, scale) {
      const { step, least, most } = SAM_SIDES;
      const side = clamp(step * Math.round((settings.side * scale) / step), least, most);
      const graphs = profiler.graphs(runtime, network.atSize(side));
      const guessesAhead = runtime.backend.name === 'webgpu';
      if (guessesAhead) await graphs.warmUp();
      return {
        track: (clip, cacheBytes) => new SamTracker({ graphs, settings, clip, source, cacheBytes, guessesAhead }),
        dispose: () => graphs.dispose(),
      };
    },
  };
}
