import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readInput } from '../../cli/input/clips.ts';
import { DatasetFolder } from '../../cli/output/dataset-folder.ts';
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

test('a folder that holds another split is refused, so that no clip ends up in both', () => {
  const plan = (split: 'train' | 'val') => ({ format: 'yolo', every: 1, clips: [{ name: 'a', split }] });
  cli.write(at('earlier/collection.json'), JSON.stringify(plan('val')));
  expect(() => new DatasetFolder(at('earlier'), plan('val'))).not.toThrow();
  expect(() => new DatasetFolder(at('earlier'), plan('train'))).toThrow(/other clips, frames or splits/);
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
