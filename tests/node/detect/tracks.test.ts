import { expect, test } from 'vitest';
import { candidatesOf } from '../../../src/detect/linking.ts';
import { softmax } from '../../../src/detect/measures.ts';
import { toStCoco } from '../../../src/detect/st-coco.ts';
import { findTracks, sampledFrames } from '../../../src/detect/tracks.ts';

const [PERSON, BICYCLE] = [1, 2];
/** The first three channels are the logits of person, bicycle and "no object". The others say who it is. */
const classify = (feature) => Float32Array.of(0, ...softmax([...feature.subarray(0, 3)]).slice(0, 2));

function seen(x, logits, identity = 1) {
  const feature = Float32Array.from({ length: 32 }, (_, i) => logits[i] ?? 20 * Math.sin(i * identity));
  return { box: { x, y: 0.2, width: 0.1, height: 0.4 }, feature };
}
const [SURE, FAINT, MISTAKEN] = [
  [6, 0, 0],
  [0, -3, 1.5],
  [1, 2.5, 0],
];

function find(proposals, settings = {}) {
  const samples = proposals.map((frame, index) => candidatesOf(frame, index, classify));
  const clip = { width: 200, height: 100, frames: samples.map((_, index) => 2 * index), samples };
  return findTracks(clip, classify, {
    mode: 'symmetric',
    shortTerm: false,
    longTerm: false,
    leastScore: 0.5,
    ...settings,
  });
}
const walking = (...states) => states.map((logits, index) => (logits ? [seen(0.1 + 0.03 * index, logits)] : []));

test('the last frame is always sampled, once', () => {
  const sampled = (first, last, every) => sampledFrames({ first, last }, every);
  expect([sampled(0, 7, 3), sampled(0, 6, 3), sampled(0, 0, 6)]).toEqual([[0, 3, 6, 7], [0, 3, 6], [0]]);
  expect(sampled(4, 10, 3)).toEqual([4, 6, 9, 10]);
});

test('two objects that cross keep their tracks', () => {
  const tracks = find([0, 1, 2, 3, 4].map((t) => [seen(0.1 + 0.1 * t, SURE, 1), seen(0.55 - 0.1 * t, SURE, 2)]));
  const paths = tracks.map(({ sightings }) => sightings.map(({ box }) => Math.round(box.x)));
  expect(paths.toSorted((a, b) => a[0] - b[0])).toEqual([
    [20, 40, 60, 80, 100],
    [110, 90, 70, 50, 30],
  ]);
});

test('a track survives a short gap, and not a long one', () => {
  expect(find(walking(SURE, undefined, undefined, SURE))).toHaveLength(1);
  expect(find(walking(SURE, undefined, undefined, undefined, SURE))).toHaveLength(2);
});

test.each([
  [{ shortTerm: true }, 0.5],
  [{ longTerm: true }, 0.2],
])('with %o a blurred object gains in score and keeps its class', (stage, score) => {
  const clip = walking(SURE, SURE, FAINT, SURE, MISTAKEN, SURE);
  const [[alone], [helped]] = [find(clip), find(clip, stage)];
  expect(alone.sightings[2].score).toBeLessThan(0.2);
  expect(helped.sightings[2].score).toBeGreaterThan(score);
  expect([alone, helped].map(({ sightings }) => sightings[4].categoryId)).toEqual([BICYCLE, PERSON]);
});

test('in sequential mode later frames change no earlier score', () => {
  const scores = (mode, ...later) =>
    find(walking(SURE, MISTAKEN, ...later), { mode, shortTerm: true, longTerm: true })[0]
      .sightings.slice(0, 2)
      .map(({ score }) => score);
  expect(scores('sequential', SURE, SURE)).toEqual(scores('sequential'));
  expect(scores('symmetric', SURE, SURE)).not.toEqual(scores('symmetric'));
});

test('ST-COCO has a box on every frame between two sightings', () => {
  const file = toStCoco({ name: 'walk', width: 200, height: 100 }, ['a', 'b', 'c', 'd'], find(walking(SURE, SURE)));
  expect(file.images[3]).toEqual({ id: 3, file_name: 'd', width: 200, height: 100, video: 'walk', frame_number: 3 });
  expect(file.annotations).toMatchObject(
    [20, 23, 26].map((x, frame) => ({ image_id: frame, bbox: [x, 20, 20, 40], category_id: PERSON, id_track: '0' })),
  );
  expect(file.categories.filter(({ id }) => id === 1 || id === 90).map(({ name }) => name)).toEqual([
    'person',
    'toothbrush',
  ]);
});
