import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { splitFiles } from '../../../scripts/split-files.ts';
import { downloadBytes } from '../../../src/base/download.ts';

function folderWith(files: Record<string, Uint8Array | string>): string {
  const folder = mkdtempSync(join(tmpdir(), 'maskreel-split-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

test('a file that the build has cut in two is downloaded whole', async () => {
  const folder = folderWith({ 'sam-tiny.safetensors': 'seven b', 'backbone.safetensors': 'whole' });
  splitFiles(folder);
  expect(readdirSync(folder).sort()).toEqual([
    'backbone.safetensors',
    'sam-tiny.1.safetensors',
    'sam-tiny.2.safetensors',
  ]);

  vi.stubEnv('PROD', true);
  vi.stubGlobal('fetch', async (path: string) => new Response(readFileSync(join(folder, path))));
  onTestFinished(() => void vi.unstubAllEnvs().unstubAllGlobals());
  expect(new TextDecoder().decode(await downloadBytes('sam-tiny.safetensors'))).toBe('seven b');
  expect(new TextDecoder().decode(await downloadBytes('backbone.safetensors'))).toBe('whole');
});

test('a file over 25 MiB fails the build', () => {
  const folder = folderWith({ 'new-model.bin': new Uint8Array(25 * 2 ** 20 + 1) });
  expect(() => splitFiles(folder)).toThrow('new-model.bin is over 25 MiB');
});
