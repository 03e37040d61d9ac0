/**
 * Importing a zip of small masks, exporting them as masks, backing them up and restoring them, each against exporting
 * them as COCO. Every step begins with no mask decoded. Fails if one takes more than twice as long. Needs ffmpeg.
 *
 *     npx tsx benchmarks/many-masks.ts [--masks 3000] [--size 640x360] [--runs 3]
 */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { zipSync } from 'fflate';
import { ensureApp } from '../cli/build-app.ts';
import { atExit, cleanUpOnSignals, removeNow } from '../cli/temporary.ts';
import type { ScriptProject } from '../src/api/contract.ts';
import { emptyLabels } from '../src/masks/label-map.ts';
import { encodeIndexedPng } from '../src/masks/png.ts';
import { openApp } from '../tests/support/browser.ts';

const LIMIT = 2;
/** In pixels. */
const RADIUS = 12;

const { values } = parseArgs({
  options: {
    masks: { type: 'string', default: '3000' },
    size: { type: 'string', default: '640x360' },
    runs: { type: 'string', default: '3' },
  },
});
const count = Number(values.masks);
const [width, height] = values.size.split('x').map(Number);

/** A disc that wanders over the frame. */
function maskOf(frame: number): Uint8Array {
  const labels = emptyLabels({ width, height });
  const left = (3 * frame) % (width - 2 * RADIUS);
  const top = frame % (height - 2 * RADIUS);
  for (let y = 0; y < 2 * RADIUS; y++) {
    for (let x = 0; x < 2 * RADIUS; x++) {
      labels.data[(top + y) * width + left + x] = Number(Math.hypot(x - RADIUS, y - RADIUS) < RADIUS);
    }
  }
  return encodeIndexedPng(labels);
}

/** A video with one mask for each frame. → the paths of the video and of the masks' zip. */
function writeInputs(folder: string): string[] {
  const [video, zip] = ['clip.mp4', 'masks.zip'].map((name) => join(folder, name));
  const source = ['-f', 'lavfi', '-i', `color=gray:size=${values.size}`, '-frames:v', String(count)];
  execFileSync('ffmpeg', ['-v', 'error', ...source, '-preset', 'ultrafast', '-pix_fmt', 'yuv420p', video]);
  const masks = Array.from({ length: count }, (_, frame) => [
    `frame_${String(frame).padStart(6, '0')}.png`,
    maskOf(frame),
  ]);
  writeFileSync(zip, zipSync(Object.fromEntries(masks), { level: 0 }));
  return [video, zip];
}

/** Runs in the page. → the milliseconds of each step. */
async function timeSteps(count: number): Promise<Record<string, number>> {
  const [video, masks] = document.querySelector('input')!.files!;
  const times: Record<string, number> = {};
  const steps = {
    async timed<T>(name: string, step: () => Promise<T>): Promise<T> {
      const started = performance.now();
      const result = await step();
      times[name] = performance.now() - started;
      return result;
    },
    /** Deletes the project afterwards. */
    async exported(name: string, project: ScriptProject, format: string): Promise<Blob> {
      if ((await project.labelledFrames()).length !== count) throw new Error('Some masks are missing.');
      const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
      const [blob] = await steps.timed(name, () =>
        Promise.all([new Response(readable).blob(), project.export(format, writable)]),
      );
      await project.delete();
      return blob;
    },
  };
  const project = await window.maskreel.open([video]);
  await steps.timed('import', () => project.importMasks([masks]));
  const backup = [new File([await steps.exported('back up', project, 'project')], 'clip.maskreel')];
  await steps.exported('COCO', await steps.timed('restore', () => window.maskreel.open(backup)), 'coco');
  await steps.exported('export masks', await window.maskreel.open(backup), 'masks');
  return times;
}

cleanUpOnSignals();
await ensureApp();
const folder = mkdtempSync(join(tmpdir(), 'many-masks-'));
atExit(() => removeNow(folder));
const inputs = writeInputs(folder);
const { page, close } = await openApp({ address: '?headless' });
try {
  await page.evaluate(() => document.body.insertAdjacentHTML('afterbegin', '<input type="file" multiple>'));
  await page.locator('input').first().setInputFiles(inputs);
  const runs: Record<string, number>[] = [];
  for (let run = 0; run < Number(values.runs); run++) runs.push(await page.evaluate(timeSteps, count));
  const median = (step: string) => runs.map((times) => times[step]).sort((a, b) => a - b)[runs.length >> 1];

  console.log(`${count} masks on frames of ${values.size}; the median of ${runs.length} runs; the limit is ${LIMIT}×`);
  for (const step of ['COCO', 'import', 'export masks', 'back up', 'restore']) {
    const ratio = median(step) / median('COCO');
    console.log(`${step.padEnd(14)}${(median(step) / count).toFixed(2).padStart(7)} ms a mask  ${ratio.toFixed(2)}×`);
    if (!(ratio <= LIMIT)) process.exitCode = 1;
  }
} finally {
  await close();
}
