/** Maskreel's own model: two small trained heads on one frozen backbone. See docs/model-card.md. */
import type { Runtime } from '../../runtime/contract.ts';
import type { Assets, ClickNetwork, MemorySettings, Quality, Tracker } from '../contract.ts';
import { readSafetensors } from '../weights/safetensors.ts';
import type { Weights } from '../weights/weights.ts';
import { Backbone } from './backbone/backbone.ts';
import { LightClicker } from './clicker/clicker.ts';
import { gridFor } from './grid.ts';
import { TOP_K } from './tracker/matching.ts';
import { LightTrackerGraphs } from './tracker/tracker.ts';

/** The working size, in patches of 14×14 pixels. */
const PATCHES: Record<Quality, number> = { fast: 18 * 32, balanced: 24 * 42, best: 32 * 56 };

/** Smaller than XMem's, because each object's state already carries the previous frame and a fit to those before. */
export const LIGHT_MEMORY: MemorySettings = {
  topK: TOP_K,
  memoryEvery: 6,
  minWorkingFrames: 2,
  maxWorkingFrames: 4,
  prototypes: 128,
  maxLongTermElements: 1024,
};

async function loadParts(runtime: Runtime, assets: Assets, file: string): Promise<[Backbone, Weights]> {
  const [backbone, bytes] = await Promise.all([Backbone.load(runtime, assets), assets(file)]);
  return [backbone, readSafetensors(file, bytes)];
}

export async function loadLightTracker(runtime: Runtime, assets: Assets, quality: Quality): Promise<Tracker> {
  const [backbone, head] = await loadParts(runtime, assets, 'tracker.safetensors');
  return {
    name: 'Light',
    defaults: LIGHT_MEMORY,
    // Keys have length 1, so half their squared distance is 1 minus the cosine that the read uses.
    similarityScale: Math.exp(head.get('sharpness').data[1]) / 2,
    build: (source, scale = 1) =>
      LightTrackerGraphs.build(runtime, backbone, head, gridFor(source, PATCHES[quality] * scale ** 2)),
  };
}

export async function loadLightClicker(runtime: Runtime, assets: Assets): Promise<ClickNetwork> {
  return new LightClicker(runtime, ...(await loadParts(runtime, assets, 'clicker.safetensors')));
}
