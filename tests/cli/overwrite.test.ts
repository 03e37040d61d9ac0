import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { parseShard } from '../../cli/flags/shard.ts';
import { readInput } from '../../cli/input/clips.ts';
import { openDestination } from '../../cli/output/destination.ts';
import { OutputJob } from '../../cli/output/job.ts';
import { filesUnder } from '../../cli/output/staging.ts';
import { InputError } from '../../src/base/errors.ts';
import { contents, scratch, write, writeDataset, writeFrames, writeMask } from './support.ts';

const at = scratch();
const single = readInput(writeFrames(at('shot/frames'), 2), writeMask(at('shot/masks/00000.png'), 0));
const pair = readInput(writeDataset(at('pair'), ['a', 'b'], 2));
const [clip] = single.clips;

function open(input: typeof single, out: string, flags: object = {}, extension?: string) {
  return openDestination<void>(new OutputJob('convert', input, { out: at(out), ...flags }), extension);
}

function files(...names: string[]) {
  return async (folder: string) => names.forEach((name) => write(join(folder, name), 'new'));
}

async function failing(folder: string): Promise<void> {
  await files('00000.png')(folder);
  throw new Error('disk full');
}

const shown = (out: string) =>
  filesUnder(at(out))
    .filter((path) => !path.startsWith('.maskreel-job/'))
    .sort();

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

describe('one result', () => {
  test('a failed export leaves nothing, not even the folders that were made for it', async () => {
    await expect((await open(single, 'new/deep/out')).write(clip, failing)).rejects.toThrow('disk');
    expect(existsSync(at('new'))).toBe(false);
  });

  test('an output that cannot be written is refused before the work', async () => {
    write(at('taken'), '');
    await expect(open(single, 'taken')).rejects.toThrow(InputError);
    await expect(open(single, 'taken/out')).rejects.toThrow(InputError);
    await expect(open(single, 'shot/frames', {}, 'json')).rejects.toThrow(InputError);
    await expect(open(pair, 'all.mp4', {}, 'mp4')).rejects.toThrow(/only one video/);
    await expect(open(pair, 'all.zip', { shard: parseShard('1/2') })).rejects.toThrow(/cannot share/);
  });

  test('another video or zip is refused, and replaced with --overwrite', async () => {
    write(at('other.mp4'), 'holiday');
    write(at('other.zip'), 'holiday');
    await expect(open(single, 'other.mp4', {}, 'mp4')).rejects.toThrow(/already exists.*--overwrite/);
    await expect(open(pair, 'other.zip')).rejects.toThrow(/already exists.*--overwrite/);
    const destination = await open(single, 'other.mp4', { overwrite: true }, 'mp4');
    await destination.write(clip, async (path) => void write(path, 'new'));
    expect(readFileSync(at('other.mp4'), 'utf8')).toBe('new');
  });

  test('a used folder is refused; --overwrite replaces it whole, but only with a whole result', async () => {
    write(at('cutouts/object_1/0.png'), 'old');
    write(at('cutouts/object_2/0.png'), 'old');
    const before = contents(at('cutouts'));
    await expect(open(single, 'cutouts')).rejects.toThrow(/holds object_1 and object_2.*--overwrite/);
    const destination = await open(single, 'cutouts', { overwrite: true });
    await expect(destination.write(clip, failing)).rejects.toThrow('disk');
    expect(contents(at('cutouts'))).toEqual(before);
    await destination.write(clip, files('object_1/1.png'));
    expect(filesUnder(at('cutouts'))).toEqual(['object_1/1.png']);
  });

  test('a folder with only hidden files is free and keeps them, and one that fills during the work is not', async () => {
    write(at('blank/.gitignore'), '*');
    await (await open(single, 'blank')).write(clip, files('0.png'));
    expect(shown('blank')).toEqual(['.gitignore', '0.png']);
    const destination = await open(single, 'raced');
    write(at('raced/mine.txt'), 'mine');
    await expect(destination.write(clip, files('0.png'))).rejects.toThrow(/--overwrite/);
  });

  test('--overwrite never takes an input, a folder that holds one, the current folder or home', async () => {
    symlinkSync(at('shot'), at('link'));
    const flags = { overwrite: true, classes: write(at('lists/classes.txt'), 'dog') };
    for (const out of ['shot/frames', 'shot/masks', 'shot', 'link', 'lists']) {
      await expect(open(single, out, flags), out).rejects.toThrow(/input.*never replaced/);
    }
    await expect(open(single, 'shot/masks/00000.png', flags, 'png')).rejects.toThrow(/is an input/);
    // The other shard's masks.
    const shard = { ...flags, shard: parseShard('1/2') };
    await expect(open(pair, 'pair/Annotations/b', shard)).rejects.toThrow(/holds the input/);

    write(at('here/below/notes.txt'), 'mine');
    vi.stubEnv('HOME', at('here'));
    await expect(open(single, 'here', flags)).rejects.toThrow(/home folder/);
    vi.spyOn(process, 'cwd').mockReturnValue(at('here/below'));
    await expect(open(single, 'here/below', flags)).rejects.toThrow(/current folder/);
  });
});

describe('a batch', () => {
  const [first, second] = ['1/2', '2/2'].map((text) => ({ shard: parseShard(text) }));
  const [a, b] = pair.clips;
  const finished = async (...args: Parameters<typeof open>) => [...(await open(...args)).finished.keys()];

  test('resumes if it was cut short, and once finished is an output like any other', async () => {
    await (await open(pair, 'resumed')).write(a, files('0.png'));
    const again = await open(pair, 'resumed', { json: true });
    expect([...again.finished.keys()]).toEqual(['a']);
    await again.write(b, files('0.png'));
    await again.finish();
    expect(readdirSync(at('resumed'))).toEqual(['a', 'b']);
    await expect(open(pair, 'resumed')).rejects.toThrow(/--overwrite/);
  });

  test('shards share a folder and redo a result that lacks a file, but refuse other options', async () => {
    const shards = [await open(pair, 'shared', first), await open(pair, 'shared', second)];
    await shards[0].write(a, files('0.png', '1.png'));
    await shards[0].finish();
    await shards[1].write(b, files('0.png', '1.png'));
    rmSync(at('shared/b/1.png'));
    expect([await finished(pair, 'shared', first), await finished(pair, 'shared', second)]).toEqual([['a'], []]);
    await expect(open(pair, 'shared', { ...first, format: 'soft' })).rejects.toThrow(
      /not from these inputs and options/,
    );
  });

  test("with --overwrite, shards clear another job's results and keep each other's", async () => {
    const video = async (path: string) => void write(path, 'video');
    const overlay = await open(pair, 'videos', { ...first, format: 'overlay-video' }, 'mp4');
    await overlay.write(a, video);
    write(at('videos/b.mp4'), 'unblurred');
    const flags = { format: 'redacted-video', overwrite: true };
    const shards = await Promise.all(
      [first, second].map((shard) => open(pair, 'videos', { ...flags, ...shard }, 'mp4')),
    );
    expect([shards[0].finished.size, shown('videos')]).toEqual([0, ['a.mp4', 'b.mp4']]);
    await shards[0].write(a, video);
    expect(shown('videos')).toEqual(['a.mp4']);
    await shards[1].write(b, video);
    expect(shown('videos')).toEqual(['a.mp4', 'b.mp4']);
  });

  test('a clip whose mask was corrected is not skipped: it is refused, and --overwrite redoes it alone', async () => {
    const set = readInput(writeDataset(at('three'), ['a', 'b', 'failed'], 1));
    const earlier = await open(set, 'corrected');
    for (const each of set.clips.slice(0, 2)) await earlier.write(each, files('object_1/0.png', 'object_5/0.png'));
    writeMask(at('three/Annotations/b/00000.png'), 0, [1]);
    await expect(open(set, 'corrected')).rejects.toThrow(/results for b, .*changed.*--overwrite/);
    const again = await open(set, 'corrected', { overwrite: true });
    expect([...again.finished.keys()]).toEqual(['a']);
    await again.write(set.clips[1], files('object_1/0.png'));
    expect([readdirSync(at('corrected/a')), readdirSync(at('corrected/b'))]).toEqual([
      ['object_1', 'object_5'],
      ['object_1'],
    ]);
  });

  test("a changed file of an option is another job, and an empty folder is anyone's", async () => {
    mkdirSync(at('listed'));
    const flags = { classes: write(at('classes.txt'), 'dog') };
    await (await open(pair, 'listed', flags)).write(a, files('0.png'));
    write(at('classes.txt'), 'cat');
    await expect(open(pair, 'listed', flags)).rejects.toThrow(/--overwrite/);
  });
});
