/**
 * What Propagate makes of a correction, against tracking every frame again. Each sequence starts from a first mask
 * that lacks its top third and a tip of 0.5% of its area. Three corrections follow in turn: the third is put back,
 * then the tip, and then the worst frame is given its true mask.
 *
 *     npx tsx benchmarks/corrections.ts DATASET FOLDER
 *
 * FOLDER keeps each sequence's results, so that a second call carries on.
 */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type InputClip, readInput } from '../cli/input/clips.ts';
import { diskFile } from '../cli/input/disk.ts';
import { mean, readLabels, scoreSequence } from '../cli/scoring/davis.ts';
import { cleanUpOnSignals } from '../cli/temporary.ts';
import { Workbench } from '../cli/workbench.ts';
import { type Box, boxInRaster, contains, mapBox, sideOf, widenBox } from '../src/base/geometry.ts';
import { boundsOf } from '../src/masks/label-map.ts';
import { regionSimilarity } from '../src/masks/metrics.ts';
import { distanceTransform } from '../src/masks/morphology.ts';
import { encodeIndexedPng } from '../src/masks/png.ts';
import type { LabelMap, Matte } from '../src/masks/types.ts';

const CORRECTIONS = ['large', 'very small', 'worst frame'] as const;
const TIP_SHARE = 0.005;
/** Any two runs differ along the outline, so a wrong pixel this near to it says nothing of the correction. */
const OUTLINE_PIXELS = 2;
/** On other frames, a correction's place is where it lay in the true mask's box, with this share of the side around it. */
const PLACE_MARGIN = 0.1;

/** The wrong pixels that tracking every frame mends, and how many of those Propagate does. */
type Mending = [mendable: number, mended: number];

interface Result {
  /** Of Propagate, and of tracking every frame. */
  JF: [number, number];
  /** Of Propagate, and of the first pass. */
  seconds: [number, number];
  atPlace: Mending;
  anywhere: Mending;
}

const [dataset, folder] = process.argv.slice(2);

function binary(labels: LabelMap): Matte {
  return { ...labels, data: Uint8Array.from(labels.data, Math.sign) };
}

/** The pixels of the top third, and those of the rest that lie at its farthest point from the middle. */
function partsOf({ width, data }: Matte): { third: number[]; tip: number[] } {
  const pixels = [...data.keys()].filter((i) => data[i]);
  const [third, rest] = [pixels.slice(0, pixels.length / 3), pixels.slice(pixels.length / 3)];
  const place = (i: number): number[] => [i % width, Math.floor(i / width)];
  const away = (i: number, [x, y]: number[]): number => Math.hypot(place(i)[0] - x, place(i)[1] - y);
  const middle = [0, 1].map((axis) => mean(pixels.map((i) => place(i)[axis])));
  const end = place(rest.reduce((far, i) => (away(i, middle) > away(far, middle) ? i : far)));
  return { third, tip: rest.sort((a, b) => away(a, end) - away(b, end)).slice(0, TIP_SHARE * pixels.length) };
}

/** In shares of the true mask's box. */
function placeOf(wrong: Matte, truth: Matte): Box {
  const changed = boundsOf({ ...truth, data: truth.data.map((wanted, i) => wanted ^ wrong.data[i]) })!;
  return boxInRaster(changed, boundsOf(truth)!, { width: 1, height: 1 });
}

function mending(truth: Matte, before: Matte, partial: Matte, full: Matte, place?: Box): Mending {
  const inside = distanceTransform(before).data;
  const outside = distanceTransform({ ...before, data: before.data.map((value) => 1 - value) }).data;
  const around = boundsOf(truth);
  const near =
    place && around && widenBox(mapBox(place, { width: 1, height: 1 }, around), PLACE_MARGIN * sideOf(around), truth);
  const counts: Mending = [0, 0];
  for (let i = 0; i < truth.data.length; i++) {
    const wanted = truth.data[i];
    if (before.data[i] === wanted || full.data[i] !== wanted || inside[i] + outside[i] <= OUTLINE_PIXELS) continue;
    if (near && !contains(near, { x: i % truth.width, y: Math.floor(i / truth.width), width: 1, height: 1 })) continue;
    counts[0]++;
    if (partial.data[i] === wanted) counts[1]++;
  }
  return counts;
}

function summed(all: Mending[]): Mending {
  return all.reduce((sum, one) => [sum[0] + one[0], sum[1] + one[1]], [0, 0]);
}

async function measure(bench: Workbench, { name, masks }: InputClip): Promise<Result[]> {
  const truth = (await Promise.all(masks.map(readLabels))).map(binary);
  async function give(frame: number, lacking: number[]): Promise<void> {
    const mask = { ...truth[frame], data: truth[frame].data.slice() };
    for (const i of lacking) mask.data[i] = 0;
    const path = join(folder, basename(masks[frame].path));
    writeFileSync(path, encodeIndexedPng(mask));
    await bench.importMasks([diskFile(path)]);
  }
  async function run(everyFrame: boolean): Promise<{ seconds: number; found: Matte[] }> {
    const began = performance.now();
    await bench.app.project('propagate', { everyFrame, onProgress: bench.app.onProgress });
    const [seconds, found] = [(performance.now() - began) / 1000, [] as Matte[]];
    for (const frame of truth.keys()) found.push(binary(await bench.app.project('labels', frame)));
    return { seconds, found };
  }

  const { third, tip } = partsOf(truth[0]);
  await give(0, [...third, ...tip]);
  await bench.loadModels();
  const first = await run(true);
  let before = first.found;
  const results: Result[] = [];
  for (const correction of CORRECTIONS) {
    const inner = [...truth.keys()].slice(1, -1);
    const overlaps = inner.map((frame) => regionSimilarity(before[frame], truth[frame]));
    const corrected = correction === 'worst frame' ? inner[overlaps.indexOf(Math.min(...overlaps))] : 0;
    const scored = inner.filter((frame) => frame !== corrected);
    await give(corrected, correction === 'large' ? tip : []);
    const [partial, full] = [await run(false), await run(true)];
    const scoreOf = async ({ found }: typeof full): Promise<number> => {
      const frames = scored.map((frame) => ({
        truth: masks[frame],
        label: `Frame ${frame}`,
        predicted: async () => found[frame],
      }));
      return (await scoreSequence(name, masks[0], frames)).JF;
    };
    const mendingAt = (place?: Box): Mending =>
      summed(
        scored.map((frame) => mending(truth[frame], before[frame], partial.found[frame], full.found[frame], place)),
      );
    results.push({
      JF: [await scoreOf(partial), await scoreOf(full)],
      seconds: [partial.seconds, first.seconds],
      atPlace: mendingAt(placeOf(before[corrected], full.found[corrected])),
      anywhere: mendingAt(),
    });
    before = full.found;
  }
  return results;
}

function print(name: string, all: Result[][]): void {
  for (const [index, correction] of CORRECTIONS.entries()) {
    const results = all.map((own) => own[index]);
    const [partial, full] = [0, 1].map((run) => mean(results.map(({ JF }) => JF[run])).toFixed(2));
    const [taken, first] = [0, 1].map((run) => mean(results.map(({ seconds }) => seconds[run])));
    const [atPlace, anywhere] = (['atPlace', 'anywhere'] as const).map((where) => {
      const [mendable, mended] = summed(results.map((result) => result[where]));
      return `${((100 * mended) / mendable).toFixed(1)}% of ${mendable}`;
    });
    const pixels = `mends ${atPlace} pixels at its place and ${anywhere} in all`;
    console.log(
      `${name}, ${correction}: J&F ${partial} against ${full}; ${pixels}; ${(taken / first).toFixed(2)} of a first pass`,
    );
  }
}

cleanUpOnSignals();
mkdirSync(folder, { recursive: true });
const all: Result[][] = [];
await Workbench.run({ backend: 'wasm' }, [], async (bench) => {
  for (const clip of readInput(dataset).clips) {
    if (clip.masks.length !== clip.files.length) throw new Error(`${clip.name} needs a mask for every frame.`);
    const file = join(folder, `${clip.name}.json`);
    if (!existsSync(file)) writeFileSync(file, JSON.stringify(await bench.withClip(clip, () => measure(bench, clip))));
    all.push(JSON.parse(readFileSync(file, 'utf8')) as Result[]);
    print(clip.name, all.slice(-1));
  }
});
print('All', all);
