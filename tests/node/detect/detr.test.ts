import { execFileSync } from 'node:child_process';
import { openAsBlob } from 'node:fs';
import { expect, test } from 'vitest';
import { detectorFile } from '../../../cli/input/detector-file.ts';
import { recogniseFile } from '../../../src/engine/loaded-models.ts';
import { runtime } from '../../support/runtime.ts';

const DATA = process.env.MASKREEL_DATA;
const SIZE = { width: 300, height: 170 };

/** From `transformers` 4.57.6 on the same pixels: [query, category, score, centre x, centre y, width, height]. */
const EXPECTED = [
  [71, 1, 0.99897, 0.66236, 0.56746, 0.67394, 0.86547],
  [67, 8, 0.99771, 0.11504, 0.47174, 0.22869, 0.51655],
  [5, 1, 0.99081, 0.41781, 0.71081, 0.18291, 0.56249],
  [27, 1, 0.97196, 0.3026, 0.50951, 0.05489, 0.19701],
  [80, 27, 0.95332, 0.83886, 0.86257, 0.31855, 0.27288],
  [25, 27, 0.95031, 0.58697, 0.86359, 0.41337, 0.2734],
];

test.skipIf(!DATA)('DETR gives the scores and boxes of the transformers library on a real picture', async () => {
  const scale = `scale=${SIZE.width}:${SIZE.height}:flags=area+bitexact+accurate_rnd`;
  const input = ['-v', 'error', '-i', `${DATA}/multi/JPEGImages/walking/00000.jpg`];
  const pixels = execFileSync('ffmpeg', [...input, '-vf', scale, '-f', 'rawvideo', '-pix_fmt', 'rgba', '-']);
  const recognised = await recogniseFile({ id: '', name: 'detr', blob: await openAsBlob(await detectorFile()) });
  const detector = await recognised.load(runtime);
  const proposals = await (await detector.build(SIZE)).propose({ ...SIZE, data: new Uint8ClampedArray(pixels) });

  for (const [query, category, score, x, y, width, height] of EXPECTED) {
    const { box, feature } = proposals[query];
    const got = [detector.classify(feature)[category], box.x, box.y, box.x + box.width, box.y + box.height];
    const wanted = [score, x - width / 2, y - height / 2, x + width / 2, y + height / 2];
    got.forEach((value, i) => expect(value).toBeCloseTo(Math.min(1, wanted[i]), 3));
  }
});
