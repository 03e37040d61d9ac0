import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { DATA, json, maskreel, scratch, start, write, writeFrames } from './support.ts';

const at = scratch();
const PYTHON = process.env.MASKREEL_PYTHON;
const save = (name, value) => write(at(name), JSON.stringify(value));
const box = (image_id, category_id, bbox, more = {}) => ({ image_id, category_id, bbox, ...more });

test('boxes are matched by the names of images and categories, whatever their ids', async () => {
  const truth = save('named-truth.json', {
    images: [
      { id: 7, file_name: 'a.jpg' },
      { id: 8, file_name: 'b.jpg' },
    ],
    categories: [{ id: 4, name: 'dog' }],
    annotations: [box(7, 4, [0, 0, 10, 10]), box(8, 4, [20, 20, 10, 10])],
  });
  const predicted = save('named.json', {
    images: [
      { id: 0, file_name: 'walk/A.png' },
      { id: 1, file_name: 'walk/b.png' },
    ],
    categories: [
      { id: '18', name: 'Dog ' },
      { id: 4, name: 'cat' },
    ],
    annotations: [box(0, 18, [1, 0, 10, 10], { score: 0.9 }), box(1, 4, [20, 20, 10, 10], { score: 0.8 })],
  });
  // One of two found, at full precision: 51 of the 101 levels of recall.
  expect(await json('eval', 'boxes', predicted, truth)).toMatchObject({
    AP50: expect.closeTo(5100 / 101),
    recall: 50,
    stderr: expect.stringMatching(/no such category: .*cat/),
  });
  expect(await json('eval', 'boxes', predicted, truth, '--any-class')).toMatchObject({ AP50: 100 });
});

test('a file without boxes is named', async () => {
  const { status, stderr } = await maskreel('eval', 'boxes', save('odd.json', { images: [] }), at('odd.json'));
  expect([status, stderr]).toEqual([2, expect.stringMatching(/odd\.json is not valid COCO: annotations is missing/)]);
});

test.skipIf(!PYTHON)('average precision agrees with pycocotools, with crowds, duplicates and tied scores', async () => {
  let seed = 7;
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
  const annotations = Array.from({ length: 200 }, (_, index) => {
    const bbox = [random(80), random(80), 10 + random(40), 10 + random(40)];
    return box(1 + random(12), 1 + random(3), bbox, {
      id: index + 1,
      area: bbox[2] * bbox[3],
      iscrowd: Number(random(12) === 0),
    });
  });
  const results = Array.from({ length: 400 }, () => {
    const { image_id, category_id, bbox } = annotations[random(200)];
    const moved = bbox.map((side) => side + random(13) - 6);
    return box(image_id, random(8) ? category_id : 1 + random(4), moved, { score: random(20) / 20 });
  });
  const ids = (count) => Array.from({ length: count }, (_, index) => ({ id: index + 1, name: `n${index}` }));
  const files = [
    save('results.json', results),
    save('truth.json', { info: {}, images: ids(12), categories: ids(4), annotations }),
  ];
  const script = `
import sys
from pycocotools.coco import COCO
from pycocotools.cocoeval import COCOeval
truth = COCO(sys.argv[2])
run = COCOeval(truth, truth.loadRes(sys.argv[1]), "bbox")
run.evaluate(); run.accumulate(); run.summarize()
print(run.stats[1])`;
  const official =
    100 *
    Number(
      execFileSync(PYTHON, ['-c', script, ...files], { encoding: 'utf8' })
        .trim()
        .split('\n')
        .at(-1),
    );
  expect(official).toBeGreaterThan(10);
  expect((await json('eval', 'boxes', ...files)).AP50).toBeCloseTo(official, 6);
});

test('a corrupt download of the detector says what to do, and is not kept', async () => {
  const server = createServer((_, response) => response.end('not a model')).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await new Promise((listening) => server.once('listening', listening));
  const env = { XDG_CACHE_HOME: at('cache'), HF_ENDPOINT: `http://127.0.0.1:${server.address().port}` };
  const { status, stderr } = await start(['detect', writeFrames(at('frames'), 1), '--out', at('none.json')], env).ended;
  expect([status, stderr]).toEqual([1, expect.stringMatching(/wrong SHA-256.*--model/)]);
  expect([readdirSync(at('cache', 'maskreel')), existsSync(at('none.json'))]).toEqual([[], false]);
});

test.skipIf(!DATA)('a shard writes the tracks of its own videos as ST-COCO', async () => {
  for (const name of ['disc-jockey', 'walking']) {
    for (const frame of ['00000.jpg', '00001.jpg', '00002.jpg']) {
      write(at('set', 'JPEGImages', name, frame), readFileSync(`${DATA}/multi/JPEGImages/${name}/${frame}`));
    }
  }
  const { tracks } = await json('detect', at('set'), '--out', at('found'), '--shard', '2/2', '--quality', 'fast');
  expect(readdirSync(at('found'))).toEqual(['.maskreel-job', 'walking.json']);
  const { images, annotations } = JSON.parse(readFileSync(at('found', 'walking.json'), 'utf8'));
  expect(images[1]).toMatchObject({ file_name: 'walking/00001.jpg', video: 'walking', frame_number: 1 });
  expect(new Set(annotations.map(({ id_track }) => id_track)).size).toBe(tracks);
  const people = annotations.filter((one) => one.image_id === 1 && one.category_id === 1 && one.score > 0.9);
  expect(people.length).toBeGreaterThanOrEqual(2);
});

test('--find refuses a class that the detector lacks, before any download', async () => {
  const env = { XDG_CACHE_HOME: at('empty') };
  const words = ['segment', writeFrames(at('ants'), 1), '--find', 'person,ant', '--out', at('no-ants')];
  const { status, stderr } = await start(words, env).ended;
  expect([status, stderr]).toEqual([2, expect.stringMatching(/no class “ant”.*person, bicycle/)]);
  expect(existsSync(at('empty'))).toBe(false);
});

test.skipIf(!DATA)('--find needs no mask, and writes a track for each person', async () => {
  for (const frame of ['00020.jpg', '00021.jpg', '00022.jpg']) {
    write(at('walk', frame), readFileSync(`${DATA}/multi/JPEGImages/walking/${frame}`));
  }
  const words = ['--find', 'Person', '--format', 'mot', '--quality', 'fast', '--out', at('walk.txt')];
  const { objects, unsegmented } = await json('segment', at('walk'), ...words);
  const rows = readFileSync(at('walk.txt'), 'utf8').trim().split('\n');
  const framesOf = (id) => rows.filter((row) => row.split(',')[1] === id).length;
  expect(objects).toBeGreaterThanOrEqual(2);
  expect([framesOf('1'), framesOf('2'), unsegmented]).toEqual([3, 3, 0]);
});
