import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { listStills, readClickTruth } from '../../cli/scoring/click-truth.ts';
import { encodeGreyPng, encodeIndexedPng } from '../../src/masks/png.ts';
import { fixture, tensorsOf } from '../support/click-scenes.ts';
import { writePth } from '../support/write-pth.ts';
import * as cli from './support.ts';

const at = cli.scratch();
const set = cli.writeDataset(at('set'), ['a'], 5, [0, 1, 2, 3, 4], '480p');
const frames = cli.writeFrames(at('frames'), 4);
const mask = cli.writeMask(at('first.png'), 0);

test('eval video gives evenly spaced masks, and scores only the others', async () => {
  const { JF, objects, sequences } = await cli.json('eval', 'video', set, '--references', '3', ...cli.TINY);
  expect(sequences).toMatchObject([{ name: 'a', references: [0, 2, 4], frames: 2 }]);
  expect(objects).toBe(2);
  expect(JF).toBeGreaterThan(80);
  expect(JF).toBeLessThan(100);
});

test('eval video takes one split of YouTube-VOS, gives a late object where it enters, and keeps the masks', async () => {
  cli.writeDataset(at('yt/train'), ['other'], 1);
  cli.writeDataset(at('yt/valid'), ['v'], 3, [1, 2]);
  cli.writeMask(at('yt/valid/Annotations/v/00000.png'), 0, [1]);
  const objects = {
    1: { category: 'dog', frames: ['00000', '00001', '00002'] },
    5: { category: 'yak', frames: ['00001', '00002'] },
  };
  cli.write(at('yt/valid/meta.json'), JSON.stringify({ videos: { v: { objects } } }));
  const options = [
    '--split',
    'valid',
    '--seen',
    cli.write(at('seen.txt'), 'Dog\n'),
    '--out',
    at('tracked'),
    ...cli.TINY,
  ];
  const { seen, unseen, sequences } = await cli.json('eval', 'video', at('yt'), ...options);
  expect(sequences).toMatchObject([{ name: 'v', references: [0, 1], objects: [{ id: 1 }, { id: 5 }] }]);
  expect(Math.min(seen.J, unseen.J)).toBeGreaterThan(70);
  expect(readdirSync(at('tracked/v'))).toEqual([0, 1, 2].map(cli.frameName));
  expect(cli.readMask(at('tracked/v/00000.png'))).toEqual(cli.truthOf(0, [1]));
});

test.each([
  ['data_GT', 'boundary_GT', ['00000']],
  ['img', 'gt', ['00000']],
  ['images', 'masks', ['00000_1', '00000_2']],
])("eval clicks reads RITM's %s/ and %s/", async (images, masks, names) => {
  cli.writeFrames(at(`ritm-${images}`, images), 1);
  // In `gt`, any colour is the object, DAVIS's dark red too.
  const truth = cli.labelsWhere((x) => (x < 5 ? 1 : x < 10 ? 9 : 0));
  const png =
    masks === 'gt' ? encodeIndexedPng(truth) : encodeGreyPng({ ...truth, data: truth.data.map((id) => id && 255) });
  for (const name of names) cli.write(at(`ritm-${images}`, masks, `${name}.png`), png);
  const stills = listStills(at(`ritm-${images}`));
  expect(stills.map(({ name }) => name)).toEqual(names);
  expect((await readClickTruth(stills[0])).truth).toEqual(cli.labelsWhere((x) => Number(x < 10)));
});

test('eval video can give the frames that are suggested', async () => {
  const { sequences } = await cli.json('eval', 'video', set, '--references', '2', '--choose', 'suggested', ...cli.TINY);
  const [first, second] = sequences[0].references;
  expect([first, second > 0]).toEqual([0, true]);
  expect(sequences[0].frames).toBe(second === 4 ? 3 : 2);
});

test("suggest by XMem++'s rule names frames that have no reference", async () => {
  const result = await cli.json('suggest', frames, '--masks', mask, '-k', '2', '--rule', 'difference', ...cli.TINY);
  expect(new Set(result.frames).size).toBe(2);
  expect([1, 2, 3]).toEqual(expect.arrayContaining(result.frames));
});

test('eval clicks stops at an IoU of 0.9, leaving out the pixels marked 128', async () => {
  cli.writeFrames(at('stills/images'), 1);
  // The disc is the object within 10 pixels of its centre, and ignored beyond: scored in full, it would get 0.44.
  const distance = (x: number, y: number) => Math.hypot(x - 24, y - 24);
  const truth = cli.labelsWhere((x, y) => (distance(x, y) < 10 ? 255 : distance(x, y) < 19 ? 128 : 0));
  cli.write(at('stills/masks/00000.png'), encodeGreyPng(truth));
  const { noc85, noc90, firstClickIoU, results } = await cli.json('eval', 'clicks', at('stills'));
  const { ious } = results[0];
  expect(ious.findIndex((iou: number) => iou >= 0.9)).toBe(ious.length - 1);
  expect([noc90, firstClickIoU]).toEqual([ious.length, ious[0]]);
  expect(noc85).toBeLessThanOrEqual(noc90);
  expect(noc90).toBeLessThanOrEqual(2);
});

test.runIf(import.meta.env.VITE_SLOW_TESTS)('eval clicks uses the checkpoint that it is given', async () => {
  const truth = cli.truthOf(0, [1]);
  cli.writeFrames(at('disc/images'), 1);
  cli.writeMask(at('disc/masks/00000.png'), 0, [1]);
  // With this bias the network takes the whole picture, wherever the click is.
  const tensors = tensorsOf(await fixture('ritm-hrnet18s'));
  tensors.get('feature_extractor.cls_head.bias')!.data.fill(1e4);
  const model = cli.write(at('ritm.pth'), new Uint8Array(await writePth({ state_dict: tensors }).arrayBuffer()));
  const { firstClickIoU } = await cli.json('eval', 'clicks', at('disc'), '--model', model, '--most-clicks', '1');
  expect(firstClickIoU).toBeCloseTo(truth.data.filter(Boolean).length / truth.data.length, 5);
});

test('bench times every stage', async () => {
  const result = await cli.json('bench', frames, '--masks', mask, '--backend', 'wasm', ...cli.TINY);
  expect(result).toMatchObject({ backend: 'wasm', frames: 4 });
  for (const stage of ['firstPassMsPerFrame', 'repeatPassMsPerFrame', 'clickMs']) {
    expect(result[stage], stage).toBeGreaterThan(0);
  }
  const stages = ['decoder', 'keyEncoder', 'memoryRead', 'readingFrames', 'saving', 'valueEncoder'];
  expect(Object.keys(result.stages.firstPass).sort()).toEqual(stages);
  expect(result.stages.repeatPass, 'features are cached').not.toHaveProperty('readingFrames');
});
