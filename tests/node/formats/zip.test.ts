import { mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { expect, test, vi } from 'vitest';
import { InputError } from '../../../src/base/errors.ts';
import { toInputFile } from '../../../src/base/files.ts';
import { expandZips, readZip } from '../../../src/formats/files/zip.ts';
import { zipStream } from '../../../src/formats/files/zip-writer.ts';
import { file, mutations, SEEDED } from '../../support/masks.ts';

const bytesOf = async (source) => new Uint8Array(await new Response(source).arrayBuffer());
const text = (content) => new TextEncoder().encode(content);
async function* listed(files) {
  yield* files;
}

test('bytes, blobs and streams are zipped so that another reader and ours get them back', async () => {
  const forms = [(bytes) => bytes, (bytes) => new Blob([bytes]), (bytes) => new Blob([bytes]).stream()];
  const property = fc.asyncProperty(fc.array(fc.uint8Array(), { maxLength: 6 }), async (contents) => {
    const files = contents.map((bytes, i) => ({ path: `é 犬/${i}.png`, data: forms[i % 3](bytes) }));
    const zip = await bytesOf(zipStream(listed(files)));
    expect(unzipSync(zip)).toEqual(Object.fromEntries(files.map(({ path }, i) => [path, contents[i]])));
    const entries = await readZip(file('a.zip', zip));
    expect(await Promise.all(entries.map(async (entry) => bytesOf(await entry.blob())))).toEqual(contents);
  });
  await fc.assert(property, { ...SEEDED, numRuns: 25 });
});

test('files are made only as the zip is read, and cancelling ends them', async () => {
  let [made, ended] = [0, false];
  async function* endless() {
    try {
      for (;;) yield { path: `${made++}`, data: new Uint8Array(100_000) };
    } finally {
      ended = true;
    }
  }
  const reader = zipStream(endless()).getReader();
  for (let length = 0; length < 500_000;) length += (await reader.read()).value.length;
  await reader.cancel();
  await vi.waitFor(() => expect(ended).toBe(true), { timeout: 60_000 });
  expect(made).toBeLessThan(12);
});

test('a failure among the files fails the zip, rather than ending it early', async () => {
  async function* failing() {
    yield { path: 'a', data: text('a') };
    throw new InputError('frame 2 is damaged');
  }
  await expect(zipStream(failing()).pipeTo(new WritableStream())).rejects.toThrow('frame 2 is damaged');
});

test('a zip over 4 GB is written, and its last file is found', async ({ onTestFinished }) => {
  const folder = await mkdtemp(join(tmpdir(), 'maskreel-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const zeros = new Uint8Array(2 ** 26);
  const files = Array.from({ length: 65 }, (_, i) => ({ path: `${i}.bin`, data: zeros }));
  // Long runs of zeros are skipped, which leaves a sparse file.
  const disk = await open(join(folder, 'big.zip'), 'w+');
  let length = 0;
  for await (const chunk of zipStream(listed([...files, { path: 'last.txt', data: text('end') }]))) {
    if (chunk.length < 2 ** 16) await disk.write(chunk, 0, chunk.length, length);
    length += chunk.length;
  }
  // Node's own file blobs stop at 4 GB.
  const slice = (start, end = length) => ({
    size: end - start,
    arrayBuffer: async () => (await disk.read(new Uint8Array(end - start), 0, end - start, start)).buffer.buffer,
    stream() {
      return ReadableStream.from([this.arrayBuffer().then((buffer) => new Uint8Array(buffer))]);
    },
  });
  const entries = await readZip(toInputFile({ path: 'big.zip', blob: { size: length, slice } }));
  expect(length).toBeGreaterThan(2 ** 32);
  expect(entries).toHaveLength(66);
  expect(await (await entries[65].blob()).text()).toBe('end');
  await disk.close();
});

test('a large stored file is used in place, and the rest of the zip is not read', async () => {
  const video = new Uint8Array(17 * 2 ** 20).fill(7, -3);
  const blob = new Blob([zipSync({ 'a.txt': text('a'), 'clip.mp4': video }, { level: 0 })]);
  const whole = [vi.spyOn(blob, 'arrayBuffer'), vi.spyOn(blob, 'stream')];
  const unpacked = await (await readZip(toInputFile({ path: 'a.zip', blob })))[1].blob();
  expect([unpacked.size, ...(await bytesOf(unpacked.slice(-4)))]).toEqual([video.length, 0, 7, 7, 7]);
  for (const spy of whole) expect(spy).not.toHaveBeenCalled();
});

test('small files that lie side by side share their reads of the zip', async () => {
  const contents = Array.from({ length: 300 }, (_, i) => [`${i}.txt`, [text(`${i}`.repeat(50)), { level: i % 2 }]]);
  const blob = new Blob([zipSync(Object.fromEntries(contents))]);
  const entries = await readZip(toInputFile({ path: 'a.zip', blob }));
  const reads = vi.spyOn(blob, 'slice');
  for (const [i, entry] of entries.entries()) expect(await (await entry.blob()).text()).toBe(`${i}`.repeat(50));
  expect(reads.mock.calls.length).toBeLessThan(4);
});

test('zips expand into a folder of their name, without system files, and with old Windows names', async () => {
  const empty = new Uint8Array();
  const zip = Buffer.from(
    zipSync({ 'sub\\cafX.png': empty, '__MACOSX/._a.png': empty, '.DS_Store': empty, 'dir/': empty }),
  );
  const inCodePage437 = Buffer.from(zip.toString('latin1').replaceAll('cafX', 'caf\x82'), 'latin1');
  const files = await expandZips([file('in/Masks.ZIP', inCodePage437), file('b.png', ''), file('Thumbs.db', '')]);
  expect(files.map(({ path }) => path)).toEqual(['in/Masks/sub/café.png', 'b.png']);
});

function claiming(size) {
  const zip = Buffer.from(zipSync({ 'mask.png': new Uint8Array(100_000) }));
  zip.writeUInt32LE(size, zip.lastIndexOf('PK\x01\x02') + 24);
  return file('bomb.zip', zip);
}

test('an absurd size is refused from the directory alone', async () => {
  await expect(readZip(claiming(4e9))).rejects.toThrow(/mask\.png in bomb\.zip claims a size.*4000 MB/);
});

test('a file that is larger than it claims is refused as it unpacks', async () => {
  const [entry] = await readZip(claiming(10));
  await expect(entry.blob()).rejects.toThrow(/mask\.png in bomb\.zip cannot be unpacked/);
});

test('a damaged zip is refused, or else gives the right bytes', async () => {
  const content = 'mask '.repeat(40);
  const property = fc.asyncProperty(
    mutations(zipSync({ a: text(content), b: [text(content), { level: 0 }] })),
    async (zip) => {
      try {
        for (const entry of await readZip(file('a.zip', zip)))
          if ((await (await entry.blob()).text()) !== content) return false;
        return true;
      } catch (error) {
        return error instanceof InputError && error.message.includes('a.zip');
      }
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 300 });
});
