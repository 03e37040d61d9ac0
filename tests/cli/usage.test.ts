import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { version } from '../../package.json';
import { FROM_SOURCE, maskreel, scratch, start, writeDataset } from './support.ts';

const at = scratch();
const set = writeDataset(at('set'), ['a'], 1);

test.concurrent('--version and --help succeed, on standard output', async () => {
  expect(await start(['--version'], {}, FROM_SOURCE).ended).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(await maskreel('eval', 'video', '--help')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('--references'),
  });
});

test.concurrent.each([
  ['an unknown command', ['segmnet'], 'Did you mean segment'],
  ['a missing option', ['segment', set], '--out'],
  ['a shard past the last', ['segment', set, '--out', at('out'), '--shard', '3/2'], 'I/N'],
  ['an option that the command would ignore', ['convert', set, '--out', at('out'), '--model', 'a.pth'], '--model'],
  ['a missing input', ['segment', at('nothing.mp4'), '--out', at('out')], 'nothing.mp4 cannot be read'],
  ['a missing model', ['segment', set, '--out', at('out'), '--model', at('lost.pth')], 'lost.pth cannot be read'],
])('%s is exit status 2', async (_, args, message) => {
  expect(await maskreel(...args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(existsSync(at('out'))).toBe(false);
});

test.concurrent('a browser that is not there is exit status 1, with advice', async () => {
  const { ended } = start(['convert', set, '--out', at('out')], { CHROME_PATH: at('no-chrome') });
  expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining('CHROME_PATH is') });
});
