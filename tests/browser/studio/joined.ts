/** The real studio and the real engine, joined, on a drawn clip. Only the network is a stand-in. */
import { vi } from 'vitest';
import type { Box } from '../../../src/base/geometry.ts';
import { Job } from '../../../src/base/job.ts';
import type { Sweep } from '../../../src/engine/contract.ts';
import { Engine } from '../../../src/engine/engine.ts';
import { encodeIndexedPng, encodeRgbaPng } from '../../../src/masks/png.ts';
import { loadShippedSam } from '../../../src/networks/sam/shipped.ts';
import { openRuntime } from '../../../src/runtime/open.ts';
import { driftingSam, newTemper } from '../../support/drifting-sam.ts';
import { job, startTab } from './harness.ts';

const SIDE = 128;
/** A figure with a large and a tiny part, and two other things. Each is a red level. */
export const [JEANS, SHIRT, TIP, DOG, BALL] = [40, 80, 120, 160, 200];
const LETTERS = { [JEANS]: 'j', [SHIRT]: 's', [TIP]: 't', [DOG]: 'd', [BALL]: 'b' };

export type Scene = (frame: number) => Record<number, Box>;

export const walk: Scene = (frame) => {
  const x = 8 + 4 * Math.floor(frame / 8);
  return {
    [SHIRT]: { x, y: 8, width: 40, height: 32 },
    [JEANS]: { x, y: 40, width: 40, height: 48 },
    [TIP]: { x: x + 40, y: 48, width: 4, height: 8 },
    [DOG]: { x: 96, y: 8, width: 24, height: 24 },
    [BALL]: { x: 96, y: 96, width: 20, height: 20 },
  };
};

function levelsOf(boxes: Record<number, Box>) {
  const data = new Uint8Array(SIDE * SIDE);
  for (const [level, { x, y, width, height }] of Object.entries(boxes)) {
    for (let row = y; row < y + height; row++) data.fill(Number(level), row * SIDE + x, row * SIDE + x + width);
  }
  return data;
}

/** The blue level of a pixel. It has no say in tracking, and each shot has a pattern of its own. */
function backdropAt(pixel: number, shot: number) {
  const cell = ((pixel % SIDE) >> 3) + 16 * Math.floor(pixel / SIDE / 8);
  return shot === 0 ? 0 : 255 * Number(Math.sin(cell * cell * shot) > 0);
}

let runtime;

/** The test file must call `vi.mock` for `networks/sam/shipped.ts`. The project has two objects. */
export async function startJoined(frameCount = 20, scene: Scene = walk, cuts: number[] = []) {
  const temper = newTemper();
  const hooks = { loading: async () => {}, afterFrame: (_frame: number): unknown => undefined };
  vi.mocked(loadShippedSam).mockImplementation(async (runtime) => {
    await hooks.loading();
    return { name: 'SAM', atSize: (side) => driftingSam(runtime, side, temper) };
  });
  const sweeps: Sweep[] = [];
  function factory() {
    const api = new Engine(async () => ({ runtime: await (runtime ??= openRuntime('wasm')), assets: undefined }));
    const track = api.track.bind(api);
    api.track = (job, sweep, deliver) => {
      sweeps.push(sweep);
      return track(job, sweep, async (prediction) => {
        const over = await deliver(prediction);
        await hooks.afterFrame(prediction.frame);
        return over;
      });
    };
    return { api, stop() {} };
  }
  const tab = await startTab(undefined, {}, factory);
  const { studio } = tab;
  const files = Array.from({ length: frameCount }, (_, frame) => {
    const data = new Uint8ClampedArray(4 * SIDE * SIDE);
    const shot = cuts.filter((cut) => cut <= frame).length;
    levelsOf(scene(frame)).forEach((level, i) => data.set([level, frame, backdropAt(i, shot), 255], 4 * i));
    return { path: `shot/${1000 + frame}.png`, blob: new Blob([encodeRgbaPng({ width: SIDE, height: SIDE, data })]) };
  });
  const { id } = await studio.createProject(job, files);
  // So that the working size is the frame's.
  await studio.updateSettings({ scales: [0.3] });
  await studio.addObject();
  await studio.addObject();

  /** The letters of the things that an object's whole mask holds on a frame, or a dash for none. */
  async function thingsOn(frame: number, object: number) {
    const [{ data }, balance] = [await studio.mask(frame, object), new Int32Array(256)];
    levelsOf(scene(frame)).forEach((level, i) => (balance[level] += data[i] ? 1 : -1));
    return (
      Object.keys(LETTERS)
        .flatMap((level) => (balance[level] > 0 ? LETTERS[level] : []))
        .join('') || '-'
    );
  }

  function maskOf(frame: number, object: number, ...things: number[]) {
    const data = levelsOf(scene(frame)).map((level) => (things.includes(level) ? object : 0));
    return { path: `${1000 + frame}.png`, blob: new Blob([encodeIndexedPng({ width: SIDE, height: SIDE, data })]) };
  }

  return {
    ...tab,
    id,
    temper,
    hooks,
    sweeps,
    thingsOn,
    maskOf,
    lane: (object: number) => tab.lane(object, frameCount),
    /** As `thingsOn` for the whole clip, in runs: `j×3 js×17`. */
    async things(object: number) {
      const all = await Promise.all(files.map((_, frame) => thingsOn(frame, object)));
      return all
        .join(' ')
        .concat(' ')
        .replace(/(\S+ )\1*/gy, (run, one) => `${one.trim()}×${run.length / one.length} `)
        .trim();
    },
    /** Gives an object exactly these things, as an imported reference. */
    async mark(frame: number, object: number, ...things: number[]) {
      await tab.importMasks([maskOf(frame, object, ...things)]);
    },
    /** Stops once so many more frames have been delivered. */
    async propagateFor(frames: number, options = {}) {
      const stop = new AbortController();
      hooks.afterFrame = () => --frames <= 0 && stop.abort();
      return studio
        .propagate(new Job(stop.signal), { direction: 'full', ...options })
        .finally(() => (hooks.afterFrame = () => {}));
    },
    async reload() {
      await studio.closeProject();
      await studio.stopEngine();
      await studio.openProject(id);
    },
  };
}
