/** Label maps of 16 bits give what those of 8 give. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitLabels } from '../../../src/masks/cropped.ts';
import { remapLabels } from '../../../src/masks/label-map.ts';
import { contourAccuracy, regionSimilarity } from '../../../src/masks/metrics.ts';
import { renderView } from '../../../src/masks/overlay.ts';
import { davisColour } from '../../../src/masks/palette.ts';
import { decodeIndexedPng, encodeIndexedPng } from '../../../src/masks/png.ts';
import { encodeRuns, maskOfRuns, runsOfMask } from '../../../src/masks/rle.ts';
import type { LabelMap, ViewMode } from '../../../src/masks/types.ts';
import { labelMaps, scene, SEEDED, SIZE } from '../../support/masks.ts';

const IDS = Uint16Array.of(0, 256, 65_535);
const widen = (labels: LabelMap): LabelMap => remapLabels(labels, IDS);

test('they survive a PNG file', () => {
  expect(decodeIndexedPng(encodeIndexedPng(widen(scene())))).toEqual(widen(scene()));
});

test('they score the same', () => {
  const [predicted, truth] = [scene([1, 2], 3), scene()];
  for (const measure of [regionSimilarity, contourAccuracy]) {
    for (const id of [1, 2, undefined]) {
      expect(measure(widen(predicted), widen(truth), id && IDS[id])).toBe(measure(predicted, truth, id));
    }
  }
});

test.each<ViewMode>(['davis', 'fade', 'outline', 'matte'])('they look the same in the view %s', (mode) => {
  const image = { ...SIZE, data: new Uint8ClampedArray(SIZE.width * SIZE.height * 4).fill(90) };
  const objects = (ids: number[]) => ids.map((id, i) => ({ id, colour: davisColour(i + 1) }));
  for (const edges of [undefined, { grow: 2, feather: 2 }]) {
    // An object may have a large id on a frame whose map has only 8 bits.
    const narrow = renderView(image, scene(), { mode, edges, objects: objects([1, 2, 300]) });
    expect(renderView(image, widen(scene()), { mode, edges, objects: objects([256, 65_535]) })).toEqual(narrow);
  }
});

test("a cropped mask has its label map's runs, and comes back from them", () => {
  const property = fc.property(labelMaps([0, 1, 1, 2]).map(widen), (labels) => {
    for (const [id, mask] of splitLabels(labels)) {
      const runs = runsOfMask(mask, labels);
      expect(runs).toEqual(encodeRuns(labels).get(id));
      expect(maskOfRuns(runs.runs, labels.height)).toEqual(mask);
    }
  });
  fc.assert(property, SEEDED);
});

test('ids beyond the palette get colours that are not dark, and differ from the one before', () => {
  const colours = Array.from({ length: 65_535 - 255 }, (_, i) => davisColour(256 + i));
  const apart = (i: number): number => Math.hypot(...colours[i].map((value, c) => value - colours[i - 1][c]));
  expect(colours.filter((colour) => Math.max(...colour) < 110 || colour.some((value) => value & ~255))).toEqual([]);
  expect(colours.filter((_, i) => i > 0 && apart(i) < 100)).toEqual([]);
});
