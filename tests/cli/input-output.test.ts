import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readInput } from '../../cli/input/clips.ts';
import { parseShard, takeShard } from '../../cli/flags/shard.ts';
import { scratch, write, writeDataset, writeFrames, writeMask } from './support.ts';

const at = scratch();
const paths = (files: { path: string }[]) => files.map(({ path }) => path);

describe('input', () => {
  test.each(['', '480p'])('a data set with the level "%s" has a clip for each sequence, in order', (level) => {
    const root = writeDataset(at(`set${level}`), ['b10', 'b9'], 2, [1], level);
    write(join(root, 'JPEGImages', level, 'b9/.DS_Store'), '');
    const { dataset, clips } = readInput(root);
    expect([dataset, clips.map(({ name }) => name)]).toEqual([true, ['b9', 'b10']]);
    expect(paths(clips[0].files)).toEqual(['b9/00000.png', 'b9/00001.png']);
    expect(paths(clips[0].masks)).toEqual(['b9/00001.png']);
  });

  test('JPEGImages with no folder for a sequence is one video, named after its parent', () => {
    const { dataset, clips } = readInput(writeDataset(at('flat'), [''], 1));
    expect([dataset, paths(clips[0].files), clips[0].masks.length]).toEqual([false, ['flat/00000.png'], 1]);
  });

  test("--masks replaces a data set's annotations, sequence by sequence", () => {
    const root = writeDataset(at('replaced'), ['a', 'b'], 2);
    writeMask(at('own/b/00001.png'), 1);
    expect(readInput(root, at('own')).clips.map(({ masks }) => paths(masks))).toEqual([[], ['b/00001.png']]);
    expect(() => readInput(root, at('own/b'))).toThrow(/has no folder for any sequence/);
  });

  test('folders beside frames are left out, but those of a workspace are not', () => {
    writeFrames(at('shot'), 1);
    writeMask(at('shot/masks/00000.png'), 0);
    expect(paths(readInput(at('shot')).clips[0].files)).toEqual(['shot/00000.png']);
    writeFrames(at('work/images'), 1);
    writeMask(at('work/masks/00000.png'), 0);
    expect(paths(readInput(at('work')).clips[0].files)).toEqual(['work/images/00000.png', 'work/masks/00000.png']);
  });

  test('data sets in train/ and valid/ are one, whose clips keep their sides', () => {
    writeDataset(at('sides/train'), ['a', 'b'], 1);
    writeDataset(at('sides/valid'), ['a'], 1);
    const found = readInput(at('sides')).clips.map(({ name, split, masks }) => [name, split, masks.length]);
    expect(found).toEqual([
      ['b', 'train', 1],
      ['train_a', 'train', 1],
      ['valid_a', 'val', 1],
    ]);
  });

  test('a loop of links ends, and is reported as empty', () => {
    write(at('loop/.keep'), '');
    symlinkSync(at('loop'), at('loop/again'));
    expect(() => readInput(at('loop'))).toThrow(/loop is empty/);
  });

  test('shards take every item once between them', () => {
    const shares = ['1/3', '2/3', '3/3'].map((text) => takeShard([0, 1, 2, 3], parseShard(text)));
    expect(shares).toEqual([[0, 3], [1], [2]]);
    for (const text of ['0/2', '3/2', '1', '1/0', '1.5/2']) expect(() => parseShard(text), text).toThrow();
  });
});
