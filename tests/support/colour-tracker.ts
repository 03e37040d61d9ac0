import type { Size } from '../../src/base/geometry.ts';
import { emptyPlane } from '../../src/masks/resample.ts';
import type { KeyValueBank, Tracker, TrackerGraphs } from '../../src/networks/contract.ts';
import type { Runtime } from '../../src/runtime/contract.ts';

/**
 * A tracker simple enough to predict by hand: a pixel's key is its colour, its value is the mask, and it takes the
 * value of the nearest key in memory. `log` counts encoded frames and keeps the sizes of the banks that were read.
 */
export function colourTracker(runtime: Runtime) {
  const log = {
    encoded: 0,
    banks: [] as (Pick<KeyValueBank, 'referenceElements' | 'longTermElements'> & { all: number })[],
  };

  const build = async ({ width, height }: Size): Promise<TrackerGraphs> => {
    const [size, count] = [{ width, height }, width * height];
    return {
      imageSize: size,
      grid: size,
      canvas: size,
      picture: { x: 0, y: 0, ...size },
      async encodeKey({ data }) {
        log.encoded++;
        return {
          key: runtime.tensor(
            Float32Array.from(data, (value) => value / 25),
            [count, 4],
          ),
        };
      },
      encodeValue: async (_, masks) =>
        masks.map(({ data }) => ({ value: runtime.tensor(data.slice(), [count, 1]), state: {} })),
      async readMemory(frame, bank) {
        const [query, keys, all] = [await frame.key.read(), await bank.keys.read(), bank.keys.shape[0]];
        log.banks.push({ referenceElements: bank.referenceElements, longTermElements: bank.longTermElements, all });
        const usage = new Float32Array(all);
        const nearest = Array.from({ length: count }, (_, j) => {
          const distances = Array.from(usage, (_, i) =>
            Math.hypot(...[0, 1, 2].map((c) => keys[4 * i + c] - query[4 * j + c])),
          );
          const best = distances.indexOf(Math.min(...distances));
          usage[best]++;
          return best;
        });
        const values = await Promise.all(bank.values.map((value) => value.read()));
        const readouts = values.map((value) => ({
          read: runtime.tensor(
            Float32Array.from(nearest, (i) => value[i]),
            [count],
          ),
        }));
        return { readouts, usage: runtime.tensor(usage, [all]) };
      },
      decode: (_, readouts) =>
        Promise.all(
          readouts.map(async ({ read }) => ({
            logits: { ...emptyPlane(size), data: (await read.read()).map((value) => 20 * value - 10) },
            state: {},
          })),
        ),
      async dispose() {},
    };
  };

  const defaults = {
    topK: 1,
    memoryEvery: 2,
    minWorkingFrames: 2,
    maxWorkingFrames: 4,
    prototypes: 3,
    maxLongTermElements: 9,
  };
  return { log, tracker: { name: 'Colour', defaults, build } satisfies Tracker };
}
