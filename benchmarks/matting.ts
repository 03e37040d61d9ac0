/**
 * Matting on a drawn clip with known alpha: its errors, its time against tracking at `balanced`, and its memory.
 * Needs ffmpeg. Memory is read on Linux only.
 *
 *     npx tsx benchmarks/matting.ts [--height 1080] [--frames 7]
 */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { downloadExport } from '../cli/browser/download.ts';
import { diskFile } from '../cli/input/disk.ts';
import { atExit, cleanUpOnSignals, removeNow } from '../cli/temporary.ts';
import { Workbench } from '../cli/workbench.ts';
import { decodePng } from '../src/masks/png-decode.ts';
import { encodeIndexedPng } from '../src/masks/png.ts';
import { edgeColourError, errorChanges, furryFrame, markedMask, sad } from '../tests/support/furry-clip.ts';
import { browserMemory } from './process-memory.ts';

const { values } = parseArgs({
  options: { height: { type: 'string', default: '1080' }, frames: { type: 'string', default: '7' } },
});
const size = { width: 2 * Math.round((Number(values.height) * 8) / 9), height: Number(values.height) };
const frames = Array.from({ length: Number(values.frames) }, (_, frame) => furryFrame(size, frame));
const truths = frames.map(({ alpha }) => alpha);
const reference = frames.length >> 1;
const mean = (numbers: number[]) => numbers.reduce((sum, number) => sum + number) / numbers.length;

cleanUpOnSignals();
const folder = mkdtempSync(join(tmpdir(), 'maskreel-matting-'));
atExit(() => removeNow(folder));
const [video, mask] = [join(folder, 'clip.mp4'), join(folder, `${reference}.png`)];
const raw = `-v error -f rawvideo -pix_fmt rgba -s ${size.width}x${size.height} -i -`;
const h264 = '-vf scale=out_color_matrix=bt709 -colorspace bt709 -pix_fmt yuv420p -preset veryfast -crf 14';
execFileSync('ffmpeg', [...`${raw} ${h264}`.split(' '), video], {
  input: Buffer.concat(frames.map(({ image }) => new Uint8Array(image.data.buffer))),
});
writeFileSync(mask, encodeIndexedPng(markedMask(truths[reference])));

/** In milliseconds for each of `count` frames. */
async function time(count: number, work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / count;
}

function score(name: string): void {
  const object = join(folder, name, readdirSync(join(folder, name))[0]);
  const images = readdirSync(object).map((file) => {
    return { ...size, data: Uint8ClampedArray.from(decodePng(readFileSync(join(object, file)), file).samples) };
  });
  const mattes = images.map(({ data }) => ({
    ...size,
    data: new Uint8Array(data.length / 4).map((_, i) => data[4 * i + 3]),
  }));
  const changes = errorChanges(truths, mattes);
  const across = changes.splice(reference - 1, 2);
  const colour = mean(frames.map((truth, frame) => edgeColourError(truth, images[frame], mattes[frame])));
  const thousands = (pixels: number[]) => (mean(pixels) / 1000).toFixed(2);
  console.log(
    `${name}: SAD ${thousands(mattes.map((matte, frame) => sad(matte, truths[frame])))}, edge colour ${colour.toFixed(1)}, ` +
      `change of error ${thousands(across)} across the reference and ${thousands(changes)} elsewhere`,
  );
}

await Workbench.run({ backend: 'wasm', quality: 'balanced' }, [], (bench) =>
  bench.withClip({ name: 'clip', files: [diskFile(video)] }, async () => {
    await bench.importMasks([diskFile(mask)]);
    await bench.loadModels();
    // The reference is encoded and remembered like any frame, so it counts as one.
    const tracking = await time(frames.length, () => bench.propagate());
    const cutOut = (name: string, matting: boolean) =>
      time(frames.length, () => downloadExport(bench.app, 'cutouts', join(folder, name), 'folder', { matting }));
    const plain = await cutOut('without matting', false);
    const memory = () => (existsSync('/proc') ? browserMemory(process.pid) : NaN);
    const readings = [memory()];
    const watch = setInterval(() => readings.push(memory()), 1000);
    const matted = await cutOut('with matting', true).finally(() => clearInterval(watch));
    const share = (matted - plain) / tracking;
    console.log(
      `For each frame: tracking ${Math.round(tracking)} ms; cut-outs ${Math.round(plain)} ms, or ${Math.round(matted)} ms with matting`,
    );
    console.log(
      `Matting takes ${share.toFixed(2)} of the time of tracking, and ${Math.round((Math.max(...readings) - readings[0]) / 1e6)} MB more memory`,
    );
    if (!(share <= 1)) process.exitCode = 1;
  }),
);
score('without matting');
score('with matting');
