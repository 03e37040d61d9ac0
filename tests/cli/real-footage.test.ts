/** Short excerpts of public data. */
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diskFile } from '../../cli/input/disk.ts';
import { readLabels } from '../../cli/scoring/davis.ts';
import { idsIn } from '../../src/masks/label-map.ts';
import { regionSimilarity } from '../../src/masks/metrics.ts';
import { DATA, ffmpeg, json, readMask, scratch } from './support.ts';

const at = scratch();

/** Copies those of a sequence's frames and masks that have these numbers. */
function excerpt(set: string, sequence: string, frames: number[], copy = set) {
  for (const kind of ['JPEGImages', 'Annotations']) {
    const folder = join(DATA, set, kind, sequence);
    for (const name of readdirSync(folder).filter((name) => frames.includes(parseInt(name, 10)))) {
      cpSync(join(folder, name), at(copy, kind, sequence, name));
    }
  }
  return at(copy);
}

describe.skipIf(!DATA)('on real footage', () => {
  test("the mask of the chair's reflection follows it through the video", async () => {
    const annotation = (frame: number) => join(DATA, `chair/Annotations/frame_${String(frame).padStart(6, '0')}.png`);
    const everyFifth = ['-vf', 'select=not(mod(n\\,5))', '-fps_mode', 'passthrough', '-frames:v', '5', '-crf', '16'];
    ffmpeg('-i', join(DATA, 'chair/chair.mp4'), ...everyFifth, at('chair.mp4'));
    const result = await json('segment', at('chair.mp4'), '--masks', annotation(0), '--out', at('chair'));
    expect(result).toMatchObject({ frames: 5, objects: 1 });
    // The chair turns on the spot, so the first mask alone already overlaps the later ones. Following must beat that.
    const first = await readLabels(diskFile(annotation(0)));
    let gain = 0;
    for (const step of [2, 3, 4]) {
      const truth = await readLabels(diskFile(annotation(5 * step)));
      gain += regionSimilarity(readMask(at(`chair/frame_00000${step}.png`)), truth) - regionSimilarity(first, truth);
    }
    expect(gain / 3).toBeGreaterThan(0.1);
  });

  test('the default path, 8-bit weights and kernels included, falls at most 2 points below its measured J&F', async () => {
    const frames = Array.from({ length: 10 }, (_, index) => 2 * index);
    const { JF } = await json('eval', 'video', excerpt('davis10', 'bmx-trees', frames));
    expect(JF).toBeGreaterThan(90.2 - 2);
  });

  test.runIf(import.meta.env.VITE_SLOW_TESTS)('`best` falls at most 1 point below its measured J&F', async () => {
    const clip = excerpt('davis10', 'bmx-trees', [0, 2, 4, 6, 8, 10], 'short');
    const { JF } = await json('eval', 'video', clip, '--quality', 'best');
    // `balanced` has 92.2 on these frames, and so would fail.
    expect(JF).toBeGreaterThan(93.6 - 1);
  });

  test('several objects are kept apart', async () => {
    excerpt('multi', 'disc-jockey', [0, 4, 5]);
    const { sequences, objects } = await json('eval', 'video', excerpt('multi', 'walking', [0, 4, 5]));
    expect(objects).toBe(5);
    for (const sequence of sequences) {
      for (const { id, J } of sequence.objects) expect(J, `${sequence.name} ${id}`).toBeGreaterThan(60);
    }
  });

  test.runIf(import.meta.env.VITE_SLOW_TESTS)('under YouTube-VOS’s protocol, judo gains each object', async () => {
    const clip = excerpt('judo', 'judo', [0, 4, 5, 7, 8, 12, 13]);
    await json('segment', clip, '--late-objects', 'enter', '--out', at('judo-masks'));
    const names = readdirSync(at('judo-masks/judo'));
    const counts = names.map((name) => idsIn(readMask(at('judo-masks/judo', name))).length);
    expect(counts).toEqual([1, 1, 2, 2, 3, 3, 4]);
  });
});
