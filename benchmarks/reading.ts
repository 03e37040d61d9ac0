/**
 * What long files of pictures cost: opening a TIFF of many pages, and refusing files that are too long.
 *
 *     npx tsx benchmarks/reading.ts [--pages 5000]
 */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { ensureApp } from '../cli/build-app.ts';
import { atExit, cleanUpOnSignals, removeNow } from '../cli/temporary.ts';
import type { ScriptApi } from '../src/api/contract.ts';
import { openApp } from '../tests/support/browser.ts';
import { longApng, longTiff, longWebp } from '../tests/support/long-pictures.ts';

const SIZE = { width: 160, height: 90 };
const TOO_MANY = 900_000;

const { values } = parseArgs({ options: { pages: { type: 'string', default: '5000' } } });

function writeFiles(folder: string): string[] {
  const page = { ...SIZE, values: new Uint8Array(SIZE.width * SIZE.height) };
  const files = {
    'long.tif': longTiff(Number(values.pages), page),
    'too-long.tif': longTiff(TOO_MANY),
    'too-long.png': longApng(TOO_MANY),
    'too-long.webp': longWebp(TOO_MANY),
  };
  return Object.entries(files).map(([name, bytes]) => (writeFileSync(join(folder, name), bytes), join(folder, name)));
}

/** Runs in the page. → milliseconds */
async function measure(input: HTMLInputElement): Promise<Record<string, number>> {
  const { maskreel } = window as unknown as { maskreel: ScriptApi };
  const [long, ...tooLong] = input.files!;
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
