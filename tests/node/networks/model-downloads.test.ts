import { execFile } from 'node:child_process';
import { mkdtemp, readdir, readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';

async function hubThatAnswers(status: number) {
  const server = createServer((_, response) => response.writeHead(status).end('not a model')).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await new Promise((listening) => server.once('listening', listening));
  const folder = await mkdtemp(join(tmpdir(), 'maskreel-'));
  const env = {
    ...process.env,
    HF_ENDPOINT: `http://127.0.0.1:${server.address().port}`,
    MASKREEL_BACKBONE: '',
    MASKREEL_SAM: '',
  };
  return { folder, env };
}

test.each([
  [404, 'the server answered 404'],
  [200, 'the download is corrupt'],
])('a bad download of the backbone (status %i) says what to do, and writes nothing', async (status, cause) => {
  const { folder, env } = await hubThatAnswers(status);
  const command = ['--import', 'tsx', 'scripts/backbone.ts', join(folder, 'backbone.safetensors')];
  const failure = await promisify(execFile)(process.execPath, command, { env }).catch((error) => error);
  expect(failure.code).toBe(1);
  expect(failure.stderr).toContain(cause);
  expect(failure.stderr).toContain('set MASKREEL_BACKBONE');
  expect(await readdir(folder)).toEqual([]);
});

test('a failed download of SAM lets the build go on, and leaves the cause for the app to tell', async () => {
  const { folder, env } = await hubThatAnswers(404);
  const { stderr } = await promisify(execFile)(process.execPath, ['--import', 'tsx', 'scripts/sam.ts', folder], {
    env,
  });
  expect(stderr).toContain('set MASKREEL_SAM');
  expect(await readdir(folder)).toEqual(['sam-missing.json']);
  expect(await readFile(join(folder, 'sam-missing.json'), 'utf8')).toContain('the server answered 404');
});
