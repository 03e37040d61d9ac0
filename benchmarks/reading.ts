/**
 * What many small pictures cost to read: a zip of masks against exporting them as COCO, a long TIFF, and files that are too long.
 *
 *     npx tsx benchmarks/reading.ts [--masks 3000] [--pages 5000]
 */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { zipSync } from 'fflate';
import { ensureApp } from '../cli/build-app.ts';
import { atExit, cleanUpOnSignals, removeNow } from '../cli/temporary.ts';
import type { ScriptApi } from '../src/api/contract.ts';
import { encodeIndexedPng } from '../src/masks/png.ts';
import { openApp } from '../tests/support/browser.ts';
import { longApng, longTiff, longWebp } from '../tests/support/long-pictures.ts';

const SIZE = { width: 160, height: 90 };
const TOO_MANY = 900_000;

const { values } = parseArgs({
  options: { masks: { type: 'string', default: '3000' }, pages: { type: 'string', default: '5000' } },
});
const [masks, pages] = [values.masks, values.pages].map(Number);

function boxAt(frame: number): Uint8Array {
  const data = new Uint8Array(SIZE.width * SIZE.height);
  for (let y = 20; y < 50; y++) data.fill(1, y * SIZE.width + (frame % 140), y * SIZE.width + (frame % 140) + 20);
  return data;
}

function writeFiles(folder: string): string[] {
  const pictures = Array.from({ length: masks }, (_, frame) => [
    `masks/${String(frame).padStart(5, '0')}.png`,
    encodeIndexedPng({ ...SIZE, data: boxAt(frame) }),
  ]);
  const page = { ...SIZE, values: boxAt(0) };
  const files = {
    'clip.tif': longTiff(masks, page),
    'masks.zip': zipSync(Object.fromEntries(pictures)),
    'long.tif': longTiff(pages, page),
    'too-long.tif': longTiff(TOO_MANY),
    'too-long.png': longApng(TOO_MANY),
    'too-long.webp': longWebp(TOO_MANY),
  };
  return Object.entries(files).map(([name, bytes]) => (writeFileSync(join(folder, name), bytes), join(folder, name)));
}

/** Runs in the page. → milliseconds */
async function measure(input: HTMLInputElement): Promise<Record<string, number>> {
  const { maskreel } = window as unknown as { maskreel: ScriptApi };
  const [clip, zip, long, ...tooLong] = input.files!;
  const times: Record<string, number> = {};
  let start = performance.now();
  await maskreel.open([long]);
  times['open the long TIFF'] = performance.now() - start;
  for (const file of tooLong) {
    start = performance.now();
    const refusal = await maskreel.open([file]).catch(String);
    if (!String(refusal).includes('too long')) throw new Error(`${file.name} was not refused for its length.`);
    times[`refuse ${file.name}`] = performance.now() - start;
  }

  const project = await maskreel.open([clip]);
  start = performance.now();
  await project.importMasks([zip], {
    onProgress({ stage }) {
      if (stage === 'Importing masks') times['of the import, read and check the zip'] ??= performance.now() - start;
    },
  });
  times['import the zip'] = performance.now() - start;
  start = performance.now();
  await project.export('coco', new WritableStream());
  times['export as COCO'] = performance.now() - start;
  return times;
}

cleanUpOnSignals();
await ensureApp();
const folder = mkdtempSync(join(tmpdir(), 'maskreel-reading-'));
atExit(() => removeNow(folder));
const app = await openApp({ address: '?headless' });
try {
  await app.page.waitForFunction(() => 'maskreel' in window);
  const input = await app.page.evaluateHandle(() =>
    document.body.appendChild(Object.assign(document.createElement('input'), { type: 'file', multiple: true })),
  );
  await input.setInputFiles(writeFiles(folder));
  // tsx names functions through a helper that the page lacks.
  await app.page.evaluate('globalThis.__name = (value) => value');
  for (const [step, time] of Object.entries(await input.evaluate(measure)))
    console.log(`${step}: ${Math.round(time)} ms`);
} finally {
  await app.close();
}
