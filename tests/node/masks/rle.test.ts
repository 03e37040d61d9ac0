import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.ts';
import { flatten } from '../../../src/masks/cropped.ts';
import { areas, boundsOf } from '../../../src/masks/label-map.ts';
import { encodeRuns, maskOfRuns, runsFromString, runsToString } from '../../../src/masks/rle.ts';
import { labelMaps, SEEDED, sketch } from '../../support/masks.ts';

test.each([
  [[4, 1, 4], '414'],
  [[0, 4], '04'],
  [[5, 2, 2, 2, 5], '52203'],
  [[100, 20, 50, 3, 27], 'T3d0b1_OYO'],
])('the runs %j are the string %s', (runs, text) => {
  expect(runsToString(runs)).toBe(text);
  expect(runsFromString(text)).toEqual(runs);
});

test('runs go down the columns, and start with background', () => {
  expect(encodeRuns(sketch('1.1', '1..')).get(1).runs).toEqual([0, 2, 2, 1, 1]);
});

test('every object survives run lengths, with its area and bounds', () => {
  fc.assert(
    fc.property(labelMaps([0, 0, 0, 1, 1, 254], 7), (labels) => {
      const decoded = new Map();
      for (const [id, { runs, area, bounds }] of encodeRuns(labels)) {
        expect({ area, bounds }).toEqual({ area: areas(labels)[id], bounds: boundsOf(labels, id) });
        decoded.set(id, maskOfRuns(runsFromString(runsToString(runs)), labels.height));
      }
      expect(flatten(decoded, labels)).toEqual(labels);
    }),
    SEEDED,
  );
});

test('runs as long as the largest picture survive the string form', () => {
  const property = fc.property(fc.array(fc.nat(2 ** 26)), (runs) => {
    expect(runsFromString(runsToString(runs))).toEqual(runs);
  });
  fc.assert(property, SEEDED);
});

test('any other string gives whole numbers or a clear error', () => {
  const property = fc.property(fc.string(), (text) => {
    try {
      return runsFromString(text).every(Number.isSafeInteger);
    } catch (error) {
      return error instanceof InputError;
    }
  });
  fc.assert(property, SEEDED);
  expect(() => runsFromString('4T', 'Line 2')).toThrow('Line 2 has damaged run lengths');
});
