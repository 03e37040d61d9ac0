import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { beforeAll, expect, test, vi } from 'vitest';
import { findOnPath } from '../../cli/browser/find.ts';
import * as cli from './support.ts';

const at = cli.scratch();
const set = cli.writeDataset(at('set'), ['a', 'c'], 2);
cli.writeDataset(set, ['b'], 4, [1]);
const command = (out: string) => ['segment', set, ...cli.TINY, '--out', at(out)];
const PATIENCE = { timeout: 170_000, interval: 20 };
/** Without the receipts, which shards leave. */
const results = (out: string) =>
  Object.fromEntries(Object.entries(cli.contents(at(out))).filter(([path]) => !path.startsWith('.maskreel-job/')));

beforeAll(async () => {
  expect(await cli.json(...command('whole'))).toMatchObject({ frames: 8, objects: 6 });
  expect(readdirSync(at('whole'))).toEqual(['a', 'b', 'c']);
});

test.skipIf(!findOnPath('parallel'))('two shards under GNU parallel give the same files as one run', () => {
  const shards = [process.execPath, cli.BIN, ...command('shared'), '--shard', '{}/2', ':::', '1', '2'];
  execFileSync('parallel', ['--quote', '--jobs', '2', ...shards], { stdio: 'pipe' });
  expect(results('shared')).toEqual(cli.contents(at('whole')));
});

test('a killed run resumes, leaves what it had finished alone, and sweeps its profile', async () => {
  const args = [...command('resumed'), '--shard', '1/1'];
  mkdirSync(at('killed-temp'));
  const { child, ended } = cli.start(args, { TMPDIR: at('killed-temp') });
  await vi.waitUntil(() => existsSync(at('resumed/a')), PATIENCE).finally(() => child.kill('SIGKILL'));
  await ended;
  expect(existsSync(at('resumed/c'))).toBe(false);
  const written = statSync(at('resumed/a/00001.png')).mtimeMs;

  const profiles = () => readdirSync(at('killed-temp')).filter((name) => name.startsWith('maskreel-'));
  expect(profiles()).toHaveLength(1);

  const { status, stdout, stderr } = await cli.start([...args, '--json'], { TMPDIR: at('killed-temp') }).ended;
  expect([status, profiles()], stderr).toEqual([0, []]);
  expect(JSON.parse(stdout).skipped).toContain('a');
  expect(statSync(at('resumed/a/00001.png')).mtimeMs).toBe(written);
  expect(results('resumed')).toEqual(cli.contents(at('whole')));
});

test("Ctrl-C removes the browser's profile and the unfinished output", async () => {
  mkdirSync(at('temp'));
  const { child, output, ended } = cli.start(command('interrupted/all.zip'), { TMPDIR: at('temp') });
  const profiles = () => readdirSync(at('temp')).filter((name) => name.startsWith('maskreel-'));
  try {
    await vi.waitUntil(() => output.stderr.includes('Running on'), PATIENCE);
    expect([profiles().length, existsSync(at('interrupted'))]).toEqual([1, true]);
  } finally {
    child.kill('SIGINT');
  }
  expect((await ended).signal).toBe('SIGINT');
  expect([profiles().length, existsSync(at('interrupted'))]).toEqual([0, false]);
});
