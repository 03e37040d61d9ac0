/**
 * Finds everyone in a crowd, at the default settings: the time against tracking one of them, the browser's peak memory,
 * and how many heads the privacy video covers. OUT gets that video, the project, and MOT text to be scored. Needs Linux
 * and ffmpeg.
 *
 *     npx tsx benchmarks/everyone.ts CLIP OUT      # CLIP has clip.mp4, and truth.json with each person's boxes
 */
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { downloadExport } from '../cli/browser/download.ts';
import { detectorFile } from '../cli/input/detector-file.ts';
import { diskFile } from '../cli/input/disk.ts';
import { cleanUpOnSignals } from '../cli/temporary.ts';
import { Workbench } from '../cli/workbench.ts';
import { clipBox, type Size, wholeBox } from '../src/base/geometry.ts';
import { browserMemory } from './process-memory.ts';

/** A head is covered if this share of its pixels is no brighter than this. */
const COVERED = { share: 0.9, level: 8 };

const [folder, out] = process.argv.slice(2).map((path) => resolve(path));
const truth = JSON.parse(readFileSync(join(folder, 'truth.json'), 'utf8')) as (number[] | string | null)[][];
const clip = { name: 'clip', files: [diskFile(join(folder, 'clip.mp4'))] };

async function secondsFor(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** In per cent. A head is the top eighth of a true box's middle third. */
function headsCovered(video: string, size: Size): number {
  const words = ['-v', 'error', '-i', video, '-f', 'rawvideo', '-pix_fmt', 'gray', '-'];
  const levels = execFileSync('ffmpeg', words, { maxBuffer: 2 ** 31 });
  const heads = truth.flatMap((boxes) =>
    boxes.flatMap((box, frame) => {
      if (!Array.isArray(box)) return [];
      const [x, y, width, height] = [box[0] + box[2] / 3, box[1], box[2] / 3, box[3] / 8].map(Math.round);
      const head = clipBox({ x, y, width, height }, wholeBox(size));
      let dark = 0;
      for (let row = head.y; row < head.y + head.height; row++) {
        const start = (frame * size.height + row) * size.width + head.x;
        dark += levels.subarray(start, start + head.width).filter((level) => level <= COVERED.level).length;
      }
      return dark >= COVERED.share * head.width * head.height;
    }),
  );
  return (100 * heads.filter(Boolean).length) / heads.length;
}

cleanUpOnSignals();
mkdirSync(out, { recursive: true });
await Workbench.run({ backend: 'auto', model: await detectorFile() }, ['detector'], async (bench) => {
  const { app } = bench;
  let peak = 0;
  const watch = setInterval(() => (peak = Math.max(peak, browserMemory(process.pid))), 2000);
  const crowd = await bench.withClip(clip, async (footage) => {
    await app.project('configure', { hidesEveryone: true });
    await bench.loadModels();
    const seconds = await secondsFor(() => bench.find(['person']));
    const objects = (await bench.markedObjects()).map(({ id }) => id);
    await downloadExport(app, 'mot', join(out, 'tracks.txt'), 'file', { objects });
    await downloadExport(app, 'project', join(out, 'clip.maskreel'), 'file', {});
    console.log(`${objects.length} tracks, ${(await bench.problems()).length} problems, ${seconds.toFixed(0)} s`);
    for (const redact of ['whole', 'heads'] as const) {
      const video = join(out, `${redact}.mp4`);
      await downloadExport(app, 'redacted-video', video, 'file', { redaction: 'solid', redact });
      console.log(`Heads covered with "${redact}": ${headsCovered(video, footage).toFixed(1)}%`);
    }
    return seconds;
  });
  clearInterval(watch);
  console.log(`The browser's peak: ${(peak / 1e9).toFixed(2)} GB`);

  const one = await bench.withClip(clip, async () => {
    const frame = truth[0].findIndex(Array.isArray);
    const [x, y, width, height] = truth[0][frame] as number[];
    const object = await app.project('addObject');
    return secondsFor(async () => {
      await app.project('prompt', frame, object, { kind: 'box', box: { x, y, width, height } });
      await bench.propagate();
    });
  });
  console.log(`One object takes ${one.toFixed(0)} s, and the crowd ${(crowd / one).toFixed(1)} times as long.`);
});
