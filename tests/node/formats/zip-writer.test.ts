import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import type { OutputFile } from '../../../src/base/files.ts';
import { readZip } from '../../../src/formats/files/zip.ts';
import { zipStream } from '../../../src/formats/files/zip-writer.ts';
import { file } from '../../support/masks.ts';

async function zipOf(files: OutputFile[]): Promise<Uint8Array> {
  async function* listed() {
    yield* files;
  }
  return new Uint8Array(await new Response(zipStream(listed())).arrayBuffer());
}

test('a stream that is too long to hold has its size and checksum after it', async () => {
  const long = Buffer.alloc(5 * 2 ** 20, 'footage');
  const zip = await zipOf([
    { path: 'long', data: new Blob([long]).stream() },
    { path: 'next', data: Uint8Array.of(7) },
  ]);
  expect(unzipSync(zip).next).toEqual(Uint8Array.of(7));
  const [entry] = await readZip(file('a.zip', zip));
  expect(long.equals(Buffer.from(await (await entry.blob()).arrayBuffer()))).toBe(true);
});

test('more files than 16 bits count are all listed', async () => {
  const files = Array.from({ length: 65_600 }, (_, i) => ({ path: String(i), data: Uint8Array.of(i) }));
  const unzipped = unzipSync(await zipOf(files));
  expect([Object.keys(unzipped).length, unzipped[65_599][0]]).toEqual([65_600, 65_599 % 256]);
});
