/**
 * Recall and class flips with and without aggregation over time, on boxes taken from masks.
 *
 *     npx tsx benchmarks/detection.ts [--cache FOLDER] DATASET...
 */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, openAsBlob, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import * as ort from 'onnxruntime-web';
import { detectorFile } from '../cli/input/detector-file.ts';
import { type InputClip, readInput } from '../cli/input/clips.ts';
import { readLabels } from '../cli/scoring/davis.ts';
import { type Box, boxIoU, type Size } from '../src/base/geometry.ts';
import type { AggregationSettings, BoxTrack } from '../src/detect/contract.ts';
import { candidatesOf } from '../src/detect/linking.ts';
import { findTracks, type SampledClip, sampledFrames } from '../src/detect/tracks.ts';
import { detectorSize } from '../src/engine/finder.ts';
import { recogniseFile } from '../src/engine/loaded-models.ts';
import { boundsOf, idsIn } from '../src/masks/label-map.ts';
import type { DetectorSession, BoxProposal } from '../src/networks/detr/contract.ts';
import { wasmRuntime } from '../src/runtime/wasm.ts';

/** The default for footage at 24 frames a second. */
const EVERY = 6;
/** A horizontal smear of 31 pixels, on every second sample. */
const BLUR = 'avgblur=sizeX=15:sizeY=1';
const LEAST_SCORE = 0.5;
const VARIANTS: Record<string, AggregationSettings> = {
  'single frame': { mode: 'symmetric', shortTerm: false, longTerm: false },
  'short-term': { mode: 'symmetric', shortTerm: true, longTerm: false },
  'long-term': { mode: 'symmetric', shortTerm: false, longTerm: true },
  both: { mode: 'symmetric', shortTerm: true, longTerm: true },
  'short-term, sequential': { mode: 'sequential', shortTerm: true, longTerm: false },
  'both, sequential': { mode: 'sequential', shortTerm: true, longTerm: true },
};

const { values, positionals } = parseArgs({ options: { cache: { type: 'string' } }, allowPositionals: true });
const recognised = await recogniseFile({ id: '', name: 'detector', blob: await openAsBlob(await detectorFile()) });
if (recognised.role !== 'detector') throw new Error('The file is no detector.');
const detector = await recognised.load(wasmRuntime(ort, 2));
const sessions = new Map<string, DetectorSession>();

async function propose(path: string, size: Size, blurred: boolean): Promise<BoxProposal[]> {
  const scale = `scale=${size.width}:${size.height}`;
  if (!sessions.has(scale)) sessions.set(scale, await detector.build(size));
  const output = ['-vf', blurred ? `${scale},${BLUR}` : scale, '-f', 'rawvideo', '-pix_fmt', 'rgba', '-'];
  const pixels = execFileSync('ffmpeg', ['-v', 'error', '-i', path, ...output], { maxBuffer: 2 ** 28 });
  return sessions.get(scale)!.propose({ ...size, data: new Uint8ClampedArray(pixels) });
}

async function cached(name: string, compute: () => Promise<BoxProposal[]>): Promise<BoxProposal[]> {
  if (!values.cache) return compute();
  const path = join(values.cache, `${name}.json`);
  if (!existsSync(path)) {
    mkdirSync(values.cache, { recursive: true });
    writeFileSync(path, JSON.stringify((await compute()).map(({ box, feature }) => ({ box, feature: [...feature] }))));
  }
  const stored = JSON.parse(readFileSync(path, 'utf8')) as { box: Box; feature: number[] }[];
  return stored.map(({ box, feature }) => ({ box, feature: Float32Array.from(feature) }));
}

/** `truth` has the true boxes of the frames that are scored: all samples, or only the blurred ones. */
async function sample(clip: InputClip, blur: boolean): Promise<SampledClip & { truth: Map<number, Box[]> }> {
  const { width, height } = await readLabels(clip.masks[0]);
  const frames = sampledFrames({ first: 0, last: clip.files.length - 1 }, EVERY);
  const sampled = { width, height, frames, samples: [] as SampledClip['samples'], truth: new Map<number, Box[]>() };
  for (const [index, frame] of frames.entries()) {
    const blurred = blur && index % 2 === 1;
    const proposals = await cached(`${clip.name}-${frame}${blurred ? '-blurred' : ''}`, () =>
      propose(clip.files[frame].location, detectorSize(sampled, 'balanced'), blurred),
    );
    sampled.samples.push(candidatesOf(proposals, index, detector.classify));
    if (blur && !blurred) continue;
    const labels = await readLabels(clip.masks[frame]);
    sampled.truth.set(
      frame,
      idsIn(labels).map((id) => boundsOf(labels, id)!),
    );
  }
  return sampled;
}

function count(tracks: BoxTrack[], truth: Map<number, Box[]>): Record<string, number> {
  const found = tracks
    .flatMap(({ sightings }) => sightings)
    .filter(({ frame, score }) => truth.has(frame) && score >= LEAST_SCORE);
  const wanted = [...truth].flatMap(([frame, boxes]) => boxes.map((box) => ({ frame, box })));
  const meets = (a: (typeof wanted)[number]) => (b: typeof a) => a.frame === b.frame && boxIoU(a.box, b.box) >= 0.5;
  const onObjects = tracks.filter(({ sightings }) => sightings.some((sighting) => wanted.some(meets(sighting))));
  const steps = onObjects.flatMap(({ sightings }) =>
    sightings.slice(1).map((one, i) => one.categoryId !== sightings[i].categoryId),
  );
  const recalled = wanted.filter((box) => found.some(meets(box))).length;
  return {
    recalled,
    wanted: wanted.length,
    flips: steps.filter(Boolean).length,
    steps: steps.length,
    boxes: found.length,
    frames: truth.size,
  };
}

for (const blur of [false, true]) {
  const clips = [];
  for (const clip of positionals.flatMap((path) => readInput(path).clips)) clips.push(await sample(clip, blur));
  console.log(blur ? 'Blurred frames' : 'Clean frames');
  for (const [name, variant] of Object.entries(VARIANTS)) {
    const counts = clips.map((clip) =>
      count(findTracks(clip, detector.classify, { ...variant, leastScore: 0 }), clip.truth),
    );
    const total = (field: string): number => counts.reduce((sum, one) => sum + one[field], 0);
    const share = (part: string, whole: string): string =>
      `${((100 * total(part)) / total(whole)).toFixed(1)}% (${total(part)}/${total(whole)})`;
    const perFrame = (total('boxes') / total('frames')).toFixed(1);
    console.log(
      `  ${name.padEnd(24)} recall ${share('recalled', 'wanted')}  flips ${share('flips', 'steps')}  boxes a frame ${perFrame}`,
    );
  }
}
process.exit();
