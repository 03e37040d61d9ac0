import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import { readInput } from '../../cli/input/clips.ts';
import { openDestination } from '../../cli/output/destination.ts';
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

describe('output', () => {
  const single = readInput(writeFrames(at('frames'), 2), writeMask(at('masks/00000.png'), 0));
  const set = readInput(writeDataset(at('pair'), ['a', 'b'], 2));
  const [clip] = single.clips;
  const files =
    (...names: string[]) =>
    async (folder: string) =>
      names.forEach((name) => write(join(folder, name), 'new'));

  test('a failed export leaves nothing, not even the folders that were made for it', async () => {
    const failing = async (folder: string) => {
      await files('00000.png')(folder);
      throw new Error('disk full');
    };
    await expect(openDestination(single, { out: at('new/deep/out') }).write(clip, failing)).rejects.toThrow('disk');
    expect(existsSync(at('new'))).toBe(false);
  });

  test('other files in the output folder stay', async () => {
    write(at('used/notes.txt'), 'mine');
    write(at('used/00000.png'), 'old');
    await openDestination(single, { out: at('used') }).write(clip, files('00000.png'));
    const found = readdirSync(at('used')).map((name) => [name, readFileSync(at('used', name), 'utf8')]);
    expect(Object.fromEntries(found)).toEqual({ '00000.png': 'new', 'notes.txt': 'mine' });
  });

  test.each(['frames', 'masks'])('the result never replaces the input in %s', async (folder) => {
    const before = readFileSync(at(folder, '00000.png'));
    const destination = openDestination(single, { out: at(folder) });
    expect(() => destination.checkSpares(clip, ['00000.png'])).toThrow(/is an input/);
    await expect(destination.write(clip, files('00000.png'))).rejects.toThrow(/is an input/);
    expect(readFileSync(at(folder, '00000.png'))).toEqual(before);
  });

  test('an output that cannot be written is refused before the work', () => {
    write(at('taken'), '');
    expect(() => openDestination(single, { out: at('taken') })).toThrow(InputError);
    expect(() => openDestination(single, { out: at('taken/out') })).toThrow(InputError);
    expect(() => openDestination(single, { out: at('frames'), extension: 'json' })).toThrow(InputError);
    expect(() => openDestination(set, { out: at('all.mp4'), extension: 'mp4' })).toThrow(/only one video/);
    expect(() => openDestination(set, { out: at('all.zip'), shard: parseShard('1/2') })).toThrow(/cannot share/);
  });

  test('a shard keeps a whole sequence, but not a part of one', async () => {
    const destination = openDestination(set, { out: at('shards'), shard: parseShard('1/1') });
    await destination.write(set.clips[0], files('00000.png', '00001.png'));
    await destination.write(set.clips[1], files('00000.png'));
    expect(set.clips.map((each) => destination.isFinished(each, 2))).toEqual([true, false]);
  });

  test('without shards, only a run that was cut short is carried on', async () => {
    const open = () => openDestination(set, { out: at('resumed') });
    await open().write(set.clips[0], files('00000.png', '00001.png'));
    expect(open().isFinished(set.clips[0], 2)).toBe(true);
    await open().finish();
    expect(open().isFinished(set.clips[0], 2)).toBe(false);
    expect(readdirSync(at('resumed'))).toEqual(['a']);
  });

  test('what a killed export left is cleared', async () => {
    write(at('killed/.a.partial/folder/stale.png'), '');
    await openDestination(set, { out: at('killed'), shard: parseShard('1/1') }).write(set.clips[0], files('0.png'));
    expect(readdirSync(at('killed'), { recursive: true }).sort()).toEqual(['a', 'a/0.png']);
  });
});
