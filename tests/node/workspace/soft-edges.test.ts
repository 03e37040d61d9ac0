import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matteFromLogits } from '../../../src/masks/logits.ts';
import { packLogits, unpackLogits } from '../../../src/workspace/soft-edges.ts';

const SIZE = { width: 160, height: 90 };

/** A disc with an edge a few pixels wide, and noise where the tracker is sure. */
function disc(radius: number, slope: number) {
  const data = Float32Array.from({ length: SIZE.width * SIZE.height }, (_, i) => {
    const logit = slope * (radius - Math.hypot((i % SIZE.width) - 70, Math.floor(i / SIZE.width) - 40));
    return Math.abs(logit) < 12 ? logit : Math.sign(logit) * (11 + 3 * Math.sin(i * i));
  });
  return { ...SIZE, data };
}

test('a matte from stored logits is within 5 of 255 of the one from the tracker’s own', async () => {
  const source = { width: 400, height: 225 };
  const property = fc.asyncProperty(
    fc.integer({ min: 3, max: 60 }),
    fc.integer({ min: 1, max: 12 }),
    async (radius, slope) => {
      const logits = disc(radius, slope);
      const [exact, stored] = [logits, unpackLogits(await packLogits(logits))].map(
        (one) => matteFromLogits(one, source).data,
      );
      expect(exact.reduce((worst, value, i) => Math.max(worst, Math.abs(value - stored[i])), 0)).toBeLessThanOrEqual(5);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test('noise away from the edge takes no room', async () => {
  expect((await packLogits(disc(25, 4))).length).toBeLessThan((SIZE.width * SIZE.height) / 10);
});

test('logits that are cut short, or claim an absurd size, are refused', async () => {
  const packed = await packLogits(disc(25, 4));
  expect(() => unpackLogits(packed.subarray(0, packed.length / 2))).toThrow();
  expect(() => unpackLogits(Uint8Array.of(255, 255, 255, 255, ...packed.subarray(4)))).toThrow('65535×65535');
});
