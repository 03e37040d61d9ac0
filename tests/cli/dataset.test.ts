import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readInput } from '../../cli/input/clips.ts';
import { RunClasses } from '../../cli/flags/dataset-flags.ts';
import { cocoExporter } from '../../src/formats/coco/write.ts';
import { filesUnder } from '../../cli/output/staging.ts';
import * as cli from './support.ts';

const at = cli.scratch();
const video = cli.writeVideo(at('drawn.mp4'), 3);

function writeVideos(folder: string, names: string[]): string {
  for (const name of names) cli.write(at(folder, `${name}.mp4`), readFileSync(video));
  return at(folder);
}

test.runIf(process.env.VITE_SLOW_TESTS)(
  'a folder of videos becomes one YOLO data set, and the same command adds a clip that had failed',
  async () => {
    const videos = writeVideos('videos', ['a', 'b', 'c', 'unmarked']);
    for (const frame of [0, 1, 2]) cli.writeMask(at('masks/a', cli.frameName(frame)), frame, [5]);
    cli.writeMask(at('masks/b.png'), 0, [1]);
    cli.writeMask(at('masks/c.png'), 0);
    cli.write(at('videos/b.mp4'), 'cut short');
    cli.write(at('videos/ImageSets/val.txt'), 'c\n');
    const classes = cli.write(at('classes.csv'), 'id,name\n5,blue\n1,red\n');
    const options = ['--format', 'yolo', '--classes', classes, '--class-from-id', '--every', '2', '--out', at('set')];
    const command = ['convert', videos, '--masks', at('masks'), ...options];

    const first = await cli.maskreel(...command);
    expect(first).toMatchObject({ status: 2, stderr: expect.stringMatching(/no mask: unmarked.*no result: b\./s) });
    copyFileSync(video, at('videos/b.mp4'));
    const result = await cli.json(...command);
    expect(result).toMatchObject({
      skipped: ['a', 'c'],
      classes: ['red', 'blue'],
      sequences: [{ name: 'b', split: 'train' }],
    });

    const expected = {
      'train/a--frame_000000': '1',
      'train/a--frame_000002': '1',
      'train/b--frame_000000': '0',
      'val/c--frame_000000': '01',
    };
    const paths = Object.keys(expected).flatMap((stem) => [`images/${stem}.jpg`, `labels/${stem}.txt`]);
    expect(filesUnder(at('set')).sort()).toEqual([...paths, 'collection.json', 'data.yaml'].sort());
    for (const [stem, ids] of Object.entries(expected)) {
      expect(
        readFileSync(at('set/labels', `${stem}.txt`), 'utf8')
          .match(/^\d+/gm)!
          .join(''),
      ).toBe(ids);
    }
    expect(parse(readFileSync(at('set/data.yaml'), 'utf8'))).toMatchObject({
      val: 'images/val',
      names: { 0: 'red', 1: 'blue' },
    });
  },
);

test('clips keep the split of their folders and lists, and the data set is then not written over', async () => {
  const videos = at('sides');
  writeVideos('sides/train', ['a', 'c']);
  writeVideos('sides/val', ['b']);
  cli.write(at('sides/ImageSets/test.txt'), 'c.mp4\n');
  for (const clip of ['train/a', 'val/b', 'train/c']) cli.writeMask(at('sides', `${clip}.png`), 0);
  const command = ['convert', videos, '--format', 'yolo', '--no-images', '--out', at('kept')];
  expect(await cli.json(...command)).toMatchObject({ frames: 9, written: 3, unsegmented: 6 });
  expect(filesUnder(at('kept/labels')).sort()).toEqual(
    ['test/c', 'train/a', 'val/b'].map((clip) => `${clip}--frame_000000.txt`),
  );
  expect(parse(readFileSync(at('kept/data.yaml'), 'utf8'))).toMatchObject({ val: 'images/val', test: 'images/test' });

  const before = cli.contents(at('kept'));
  expect(await cli.maskreel(...command, '--every', '2')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--overwrite'),
  });
  expect(cli.contents(at('kept'))).toEqual(before);
});

test("a folder's own classes are used without --classes, and a list that cannot be read is refused", async () => {
  const root = cli.writeDataset(at('classed'), ['a'], 1);
  cli.write(at('classed/classes.txt'), 'dog\ncat\n');
  const classes = await RunClasses.readIfAny(readInput(root), {}, cocoExporter);
  expect(classes?.listed.map(({ name }) => name)).toEqual(['dog', 'cat']);
  cli.write(at('classed/classes.txt'), 'dog\ndog\n');
  await expect(RunClasses.readIfAny(readInput(root), {}, cocoExporter)).rejects.toThrow(/classes\.txt.*mend or remove/);
});

test('videos take the masks beside them but not an earlier export, and frames stay frames beside their videos', () => {
  const folder = writeVideos('beside', ['a', 'b']);
  cli.writeMask(at('beside/b_mask.png'), 0);
  cli.writeMask(at('beside/set/Annotations/a/0.png'), 0);
  cli.write(at('beside/set/collection.json'), '{}');
  expect(readInput(folder).clips).toMatchObject([{ name: 'a', masks: [] }, { masks: [{ path: 'beside/b_mask.png' }] }]);
  expect(() => readInput(folder, cli.writeMask(at('first.png'), 0))).toThrow(/named after a video/);
  rmSync(at('beside/b_mask.png'));
  cli.writeFrames(folder, 3);
  expect(readInput(folder)).toMatchObject({ dataset: false, clips: [{ files: { length: 3 } }] });
});

test('our own COCO data set is read again as its clips, and goes on to DAVIS with its ids, classes and split', async () => {
  const root = cli.writeDataset(at('first'), ['a', 'b'], 2, [0, 1]);
  cli.write(at('first/ImageSets/val.txt'), 'a\n');
  const classes = ['--classes', cli.write(at('colours.csv'), 'id,name\n5,blue\n1,red\n'), '--class-from-id'];
  await cli.json('convert', root, '--format', 'coco', '--val', '0', ...classes, '--out', at('coco'));
  expect(await cli.json('convert', at('coco'), '--format', 'davis', '--out', at('davis'))).toMatchObject({
    classes: ['red', 'blue'],
  });
  expect(cli.readMask(at('davis/Annotations/480p/b/00001.png'))).toEqual(cli.truthOf(1));
  expect(readFileSync(at('davis/ImageSets/2017/val.txt'), 'utf8')).toBe('a\n');
  const { videos } = JSON.parse(readFileSync(at('davis/meta.json'), 'utf8'));
  expect(videos.b.objects).toEqual({ 1: { category: 'red' }, 5: { category: 'blue' } });
});
