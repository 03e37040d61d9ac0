import { afterEach, expect, test } from 'vitest';
import { Job } from '../../src/base/job.ts';
import { memoryModel } from '../../src/engine/tracker-model.ts';
import { openTracking } from '../../src/engine/tracking.ts';
import { Tensor } from '../../src/runtime/tensor.ts';
import { colourTracker } from './colour-tracker.ts';
import { MaskShelf, trackAll } from './sweeps.ts';

const WIDTH = 8;
const opened = [];

/** A row of pixels along which a red one (object 1) and a green one (object 2) move. */
function truth(frame) {
  const row = new Array(WIDTH).fill(0);
  row[frame % WIDTH] = 1;
  row[(frame + 3) % WIDTH] = 2;
  return row;
}
const only = (frame, ...ids) => truth(frame).map((id) => (ids.includes(id) ? id : 0));

async function openClip(runtime, frameCount, options = {}) {
  const size = { width: WIDTH, height: 1 };
  const { tracker, log } = colourTracker(runtime);
  const shelf = new MaskShelf();
  const read = [];
  const access = {
    async pixels(frame) {
      read.push(frame);
      const colours = truth(frame).flatMap((id) => [id === 1 ? 255 : 0, id === 2 ? 255 : 0, frame, 255]);
      return { ...size, data: Uint8ClampedArray.from(colours) };
    },
    mask: shelf.mask,
  };
  const shape = { ...size, frameCount };
  const tracking = await openTracking(
    runtime,
    memoryModel(runtime, tracker),
    { shape, access },
    { mirror: false, scales: [1], ...options },
  );
  opened.push(tracking);

  const mark = (frame, objects, row = only(frame, ...objects)) =>
    shelf.references(frame, { ...size, data: Uint8Array.from(row) }, objects);
  /** → for each frame, the predicted labels. */
  async function propagate(references, request = {}, job = new Job()) {
    const rows = Array.from({ length: frameCount }, (_, frame) => only(frame));
    const deliver = async ({ frame, objects }) => {
      request.onFrame?.(frame);
      for (const { id, logits } of objects) logits.data.forEach((logit, x) => logit > 0 && (rows[frame][x] = id));
    };
    await trackAll(tracking, shelf, shape, references.flat(), deliver, { ...request, job, augment: options.augment });
    return rows;
  }
  return { mark, propagate, log, tracking, read };
}

const frames = (count, row) => Array.from({ length: count }, (_, frame) => row(frame));

export function trackingCases(runtime) {
  const clip = (frameCount, options) => openClip(runtime, frameCount, options);

  afterEach(async () => {
    for (const tracking of opened.splice(0)) await tracking.dispose();
    expect(Tensor.live, 'tensors left after disposal').toBe(0);
  });

  test('a reference in the middle reaches both ends, and is itself never predicted', async () => {
    const { mark, propagate } = await clip(7);
    expect(await propagate([mark(3, [1, 2])])).toEqual(frames(7, (frame) => (frame === 3 ? only(3) : truth(frame))));
  });

  test('objects marked on different frames are each tracked through the other’s reference', async () => {
    const { mark, propagate } = await clip(7);
    const expected = frames(7, (frame) => only(frame, ...(frame === 0 ? [2] : frame === 4 ? [1] : [1, 2])));
    expect(await propagate([mark(0, [1]), mark(4, [2])])).toEqual(expected);
  });

  test('a late object can be made to enter at its first mask', async () => {
    const { mark, propagate } = await clip(7);
    const expected = frames(7, (frame) => only(frame, ...(frame === 0 ? [] : frame <= 4 ? [1] : [1, 2])));
    expect(await propagate([mark(0, [1]), mark(4, [2])], { lateObjects: 'enter' })).toEqual(expected);
  });

  test('a run within a range leaves other frames alone, and needs no mask where it starts', async () => {
    const { mark, propagate } = await clip(7);
    const request = { only: -1, range: { first: 3, last: 5 } };
    const expected = frames(7, (frame) => (frame >= 3 && frame <= 5 ? only(frame, 1) : only(frame)));
    expect(await propagate([mark(0, [1])], request)).toEqual(expected);
  });

  test('an updated reference replaces its own entry, and a removed one is gone', async () => {
    const { mark, propagate, log } = await clip(4);
    await propagate([mark(0, [1]), mark(3, [1])]);
    expect(log.banks.at(-1).referenceElements).toBe(2 * WIDTH);
    const green = (frame) => only(frame, 2).map(Math.sign);
    expect((await propagate([mark(0, [1], green(0))])).slice(1)).toEqual([1, 2, 3].map(green));
    expect(log.banks.at(-1).referenceElements).toBe(WIDTH);
  });

  test('a second run encodes no frame again', async () => {
    const { mark, propagate, log } = await clip(6);
    await propagate([mark(2, [1])]);
    expect(log.encoded).toBe(6);
    await propagate([mark(2, [1]), mark(4, [2])]);
    expect(log.encoded).toBe(6);
  });

  test('memory stays bounded over a long clip, and no session is made after the first consolidations', async () => {
    const { mark, propagate, log } = await clip(120);
    const sessions = [];
    const rows = await propagate([mark(0, [1, 2])], { onFrame: () => sessions.push(runtime.counts.sessionsCreated) });
    expect(rows.slice(1)).toEqual(frames(120, truth).slice(1));
    const longTerm = Math.max(...log.banks.map((bank) => bank.longTermElements));
    expect(longTerm).toBeGreaterThan(3);
    expect(longTerm).toBeLessThanOrEqual(9);
    expect(Math.max(...log.banks.map((bank) => bank.all))).toBeLessThanOrEqual(WIDTH + 9 + 3 * WIDTH);
    expect(sessions.at(-1)).toBe(sessions[20]);
  });

  test('mirrored tracking comes back the right way round', async () => {
    const { mark, propagate, log } = await clip(4, { mirror: true });
    expect((await propagate([mark(0, [1, 2])])).slice(1)).toEqual([1, 2, 3].map(truth));
    expect(log.encoded).toBe(8);
  });

  test('an augmented reference brings eleven copies', async () => {
    const { mark, propagate, log } = await clip(2, { augment: true });
    expect((await propagate([mark(0, [1])]))[1]).toEqual(only(1, 1));
    expect(log.banks[0].referenceElements).toBe(12 * WIDTH);
  });

  test('a stopped run ends between frames', async () => {
    const { mark, propagate, log } = await clip(20);
    const stop = new AbortController();
    const onFrame = (frame) => frame === 3 && stop.abort();
    await expect(propagate([mark(0, [1])], { onFrame }, new Job(stop.signal))).rejects.toMatchObject({
      name: 'AbortError',
    });
    expect(log.banks.length).toBe(3);
    expect(log.encoded).toBeLessThanOrEqual(4 + 2);
  });

  test('suggestions pass over frames with too little mask', async () => {
    const { mark, tracking } = await clip(6);
    const [chosen, ...others] = frames(6, (frame) => ({
      frame,
      masks: [0, 2, 5].includes(frame) ? mark(frame, [1]).map(({ entry }) => entry) : [],
    }));
    const suggested = await tracking.suggestions.suggest(new Job(), [chosen], others, {
      count: 5,
      maskWeight: 0.5,
      smallestMask: 5,
    });
    expect(suggested.toSorted()).toEqual([2, 5]);
  });

  test('prefetching fills the cache from the current frame, and then stops', async () => {
    const { tracking, log, read } = await clip(5);
    while (await tracking.tracker.prefetch(3, 5));
    expect(read).toEqual([3, 4, 0, 1, 2]);
    expect(log.encoded).toBe(5);
  });
}
