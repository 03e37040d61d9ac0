import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { joinBytes } from '../../../src/base/blobs.ts';
import { InputError } from '../../../src/base/errors.ts';
import { openNpy } from '../../../src/formats/numpy/npy.ts';
import { clipOf, file, mutations, read, SEEDED } from '../../support/masks.ts';
import { areasOn, box, BOX_SIZE, EIGHT, padded, rows } from '../../support/drawn-box.ts';

const PYTHON = process.env.MASKREEL_PYTHON;
const CLIP = clipOf(8, BOX_SIZE);
const TYPES = { '|u1': Uint8Array, '|b1': Uint8Array, '<i2': Int16Array, '<u4': Uint32Array, '<f4': Float32Array };

function npy(type, shape, values, byColumn = false) {
  const header = `{'descr': '${type}', 'fortran_order': ${byColumn ? 'True' : 'False'}, 'shape': (${shape.join(', ')},), }\n`;
  const text = Buffer.from(`\x93NUMPY\x01\x00${String.fromCharCode(header.length)}\x00${header}`, 'latin1');
  return joinBytes([text, new Uint8Array((TYPES[type] ?? Uint8Array).from(values).buffer)]);
}
const ones = (frame, top = 20) => [...box(frame, { top, value: 1 }).data];
const both = (frame) => [...ones(frame), ...ones(frame, 40)];
const interleaved = (...planes) => planes[0].flatMap((_, i) => planes.map((plane) => plane[i]));
const eachFrame = (extension, bytesAt) =>
  EIGHT.map((frame) => file(`mask/${padded(frame)}.${extension}`, bytesAt(frame)));
const flat = (frame) => npy('|u1', [90, 160], ones(frame));

test.each([
  ['bytes', () => eachFrame('npy', flat)],
  ['booleans with an axis of one', () => eachFrame('npy', (f) => npy('|b1', [1, 90, 160], ones(f)))],
  [
    'probabilities',
    () =>
      eachFrame('npy', (f) =>
        npy(
          '<f4',
          [90, 160],
          ones(f).map((on) => (on ? 0.6 + f / 20 : 0.2)),
        ),
      ),
  ],
  [
    'logits',
    () =>
      eachFrame('npy', (f) =>
        npy(
          '<f4',
          [90, 160],
          ones(f).map((on) => (on ? 0.3 : -9.5)),
        ),
      ),
  ],
  [
    'colours',
    () =>
      eachFrame('npy', (f) =>
        npy(
          '|u1',
          [90, 160, 3],
          ones(f).flatMap((on) => [250 * on, 9 * on, 0]),
        ),
      ),
  ],
  [
    'all frames in one',
    () => [
      file(
        'masks.npy',
        npy(
          '|u1',
          [8, 90, 160],
          EIGHT.flatMap((f) => ones(f)),
        ),
      ),
    ],
  ],
  ['frames last', () => [file('masks.npy', npy('|b1', [90, 160, 8], interleaved(...EIGHT.map((f) => ones(f)))))]],
  [
    'an archive for each frame',
    () => eachFrame('npz', (f) => zipSync({ 'arr_0.npy': flat(f), 'box.npy': npy('<f4', [1, 4], [1, 2, 3, 4]) })),
  ],
  [
    'an archive with a key for each frame',
    () => [file('all.npz', zipSync(Object.fromEntries(EIGHT.map((f) => [`arr_${f}.npy`, flat(f)]))))],
  ],
  [
    'an archive with the pictures too',
    () =>
      eachFrame('npz', (f) => zipSync({ 'img.npy': flat(7 - f), 'mask.npy': flat(f), 'meta.npy': npy('|O', [1], []) })),
  ],
])('%s are one object on every frame', async (_, make) => {
  const found = await read(make(), CLIP);
  expect(found.objects).toMatchObject([{ id: 1, frames: EIGHT }]);
  expect([...(await found.labels(6)).data]).toEqual(ones(6));
});

test.each([
  ["SAM 2's objects for each frame", () => eachFrame('npy', (f) => npy('|b1', [2, 1, 90, 160], both(f)))],
  ['objects last', () => eachFrame('npy', (f) => npy('|b1', [90, 160, 2], interleaved(ones(f), ones(f, 40))))],
  ['frames and objects in one', () => [file('masks.npy', npy('|b1', [8, 2, 90, 160], EIGHT.flatMap(both)))]],
  [
    'a key for each object',
    () => eachFrame('npz', (f) => zipSync({ '1.npy': flat(f), '2.npy': npy('|b1', [90, 160], ones(f, 40)) })),
  ],
])('%s stay whole where they overlap', async (_, make) => {
  const found = await read(make(), CLIP);
  expect([found.frames, await areasOn(found, 6)]).toEqual([EIGHT, { 1: 600, 2: 600 }]);
});

test('labels keep their ids, and the background of a softmax is no object', async () => {
  const labels = await read([file('00003.npy', npy('<u4', [90, 160], rows(3, [255, 41_000])))], CLIP);
  expect(await areasOn(labels, 3)).toEqual({ 255: 200, 41_000: 200 });
  const classes = [0, 1, 2].flatMap((id) => rows(3, [1, 2]).map((own) => (own === id ? 0.9 : 0.05)));
  expect(await areasOn(await read([file('00003.npy', npy('<f4', [3, 90, 160], classes))], CLIP), 3)).toEqual({
    1: 200,
    2: 200,
  });
});

test.each([
  [/pickled Python objects, which are never read/, '0_seg.npy', npy('|O', [1], [])],
  [/pickled Python objects, which are never read/, 'a.npz', zipSync({ 'arr_0.npy': npy('|O', [1], []) })],
  [/If it is a pickle, those are never read/, '0.npy', '\x80\x04'],
  [/shape \(160, 90\), which holds no picture/, '0.npy', npy('|u1', [160, 90], ones(0))],
  [/cut short/, '0.npy', npy('|u1', [900_000, 9000, 16_000], [])],
  [/may count objects on one frame/, 'masks.npy', npy('|b1', [2, 90, 160], both(0))],
  [/several objects each/, '00000.npy', npy('|u1', [2, 90, 160], [...rows(0, [1, 2]), ...rows(1, [1, 2])])],
])('an array is refused with %s', async (message, name, bytes) => {
  await expect(read([file(name, bytes)], CLIP)).rejects.toThrow(message);
});

test('any two axes of any array read back, in either order of storage', async () => {
  const shapes = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 3, maxLength: 3 });
  const axes = fc.shuffledSubarray([0, 1, 2], { minLength: 3 });
  const property = fc.asyncProperty(shapes, axes, fc.boolean(), async (shape, [down, across, fixed], byColumn) => {
    const stored = Array.from({ length: shape[0] * shape[1] * shape[2] }, (_, i) => i - 9);
    const valueAt = ([a, b, c]) =>
      stored[byColumn ? a + shape[0] * (b + shape[1] * c) : c + shape[2] * (b + shape[1] * a)];
    const at = shape.map((length, axis) => (axis === fixed ? length - 1 : 0));
    const expected = [...Array(shape[down] * shape[across]).keys()].map((i) =>
      valueAt(at.with(down, Math.floor(i / shape[across])).with(across, i % shape[across])),
    );
    const array = await openNpy(file('a.npy', npy('<i2', shape, stored, byColumn)));
    expect([...(await array.read([down, across], at))]).toEqual(expected);
  });
  await fc.assert(property, SEEDED);
});

test.each([
  ['0.npy', npy('<f4', [2, 2, 3], [0, 1, 0.7, 0, 0, 0, 1, 1, 0, 0, 0, 0])],
  ['0.npz', zipSync({ 'a.npy': npy('<i2', [2, 3], [0, 1, 2, 0, 0, 0]) }, { mtime: '2020-01-01' })],
])('a damaged %s is read or refused, and never crashes', async (name, bytes) => {
  const attempt = (damaged) =>
    read([file(name, damaged)], clipOf(2, { width: 3, height: 2 })).then(
      Boolean,
      (error) => error instanceof InputError,
    );
  await fc.assert(fc.asyncProperty(mutations(bytes), attempt), {
    ...SEEDED,
    numRuns: Number(process.env.MASKREEL_FUZZ_RUNS ?? 200),
  });
});

test.skipIf(!PYTHON)("NumPy's own archive reads back in every type, byte order and order of storage", async () => {
  const script = `
import io, sys, numpy as np
mask = np.zeros((90, 160)); mask[20:50, 10:30] = 1
types = ['?', 'u1', 'i1', '>u2', '<i4', '<i8', '>i8', '<u8', '<f2', '>f4', '<f8']
arrays = [mask.astype(type, order=order) for type in types for order in 'CF']
archive = io.BytesIO(); np.savez_compressed(archive, *arrays); sys.stdout.buffer.write(archive.getvalue())`;
  const found = await read([file('all.npz', execFileSync(PYTHON, ['-c', script]))], clipOf(22, BOX_SIZE));
  expect(found.frames).toHaveLength(22);
  for (const frame of found.frames)
    expect([...(await found.labels(frame)).data].join(), `array ${frame}`).toBe(ones(0).join());
});
