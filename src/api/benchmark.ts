/** Times the user's loop on the open project: a first pass, a correction by clicks, and the pass after it. */
import { InputError } from '../base/errors.ts';
import { fitWithin, type FrameRange, framesIn, isWithin, type Size } from '../base/geometry.ts';
import { Job } from '../base/job.ts';
import type { Remote } from '../base/rpc.ts';
import type { BackendInfo, Quality, StageTimes } from '../engine/contract.ts';
import type { ObjectId } from '../masks/types.ts';
import { shotsIn } from '../shots/shots.ts';
import type { StudioApi } from '../studio/contract.ts';
import { nextClick } from '../vos/interaction/simulated-clicks.ts';

const FURTHER_CLICKS = 5;
/** The longer side of the picture that a click redraws. */
const SCREEN_SIDE = 1280;

type Studio = Remote<StudioApi>;

/** Passes are whole jobs, decoding and saving included. A click lasts until its mask is stored and drawn. */
export interface BenchmarkReport extends Size {
  backend: BackendInfo['name'];
  adapter: string;
  tracker: string;
  quality: Quality;
  /** Those of the shots that were tracked. */
  frames: number;
  objects: number;
  loadMs: number;
  firstPassMsPerFrame: number;
  firstClickMs: number;
  /** The median of further clicks on the same frame. */
  clickMs: number;
  repeatPassMsPerFrame: number;
  /** In milliseconds a frame. Stages run side by side, so they can add up to more than their pass. */
  stages: { firstPass: StageTimes; repeatPass: StageTimes };
}

async function time(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** The project needs a reference, and keeps the masks that this makes. */
export async function runBenchmark(job: Job, studio: Studio): Promise<BenchmarkReport> {
  const { footage, state, frames } = await studio.snapshot();
  const marked = state.objects.filter(({ id }) => frames.some(([, masks]) => masks[id]?.area > 0));
  if (marked.length === 0) throw new InputError('A benchmark needs a mask to propagate.');
  const step = (stage: string): Job => new Job(job.signal, (progress) => job.report({ ...progress, stage }));

  const loadMs = await time(() => studio.loadEngine(job));
  const { backend, tracker } = await studio.loadEngine(job);
  const first = await timePass(step('First pass'), studio, true);
  const frameCount = (await trackedShots(studio, marked)).flatMap(framesIn).length;
  const [shot = { first: 0, last: footage.frameCount - 1 }] = await trackedShots(studio, [marked[0]]);
  const middle = Math.ceil((shot.first + shot.last) / 2);
  const [firstClickMs, ...further] = await timeClicks(job, studio, middle, marked[0].id);
  const repeat = await timePass(step('Repeat pass'), studio, false);
  return {
    backend: backend.name,
    adapter: backend.detail,
    tracker,
    quality: state.settings.quality,
    frames: frameCount,
    objects: marked.length,
    width: footage.width,
    height: footage.height,
    loadMs,
    firstPassMsPerFrame: first.ms / frameCount,
    firstClickMs,
    clickMs: further.sort((a, b) => a - b)[Math.floor(further.length / 2)],
    repeatPassMsPerFrame: repeat.ms / framesIn(shot).length,
    stages: {
      firstPass: perFrame(first.stages, frameCount),
      repeatPass: perFrame(repeat.stages, framesIn(shot).length),
    },
  };
}

async function timePass(job: Job, studio: Studio, everyFrame: boolean): Promise<{ ms: number; stages: StageTimes }> {
  await studio.timeStages(true);
  const ms = await time(() => studio.propagate(job, { direction: 'full', lateObjects: 'enter', everyFrame })).catch(
    async (error: unknown) => {
      await studio.timeStages(false);
      throw error;
    },
  );
  const stages = await studio.timeStages(false);
  job.signal.throwIfAborted();
  return { ms, stages };
}

function perFrame(stages: StageTimes, frames: number): StageTimes {
  return Object.fromEntries(Object.entries(stages).map(([stage, ms]) => [stage, ms / frames]));
}

/** Those in which one of the objects has a mask. A run spends nothing on the others. */
async function trackedShots(studio: Studio, objects: { id: ObjectId }[]): Promise<FrameRange[]> {
  const { footage, state, frames } = await studio.snapshot();
  const shown = frames.filter(([, masks]) => objects.some(({ id }) => masks[id]?.area > 0));
  const shots = shotsIn({ first: 0, last: footage.frameCount - 1 }, state.cuts);
  return shots.filter((shot) => shown.some(([frame]) => isWithin(shot, frame)));
}

/** Clicks at the heart of the object. */
async function timeClicks(job: Job, studio: Studio, frame: number, object: ObjectId): Promise<number[]> {
  const labels = await studio.mask(frame, object);
  const truth = { ...labels, data: labels.data.map(Math.sign) };
  const predicted = { ...labels, data: new Uint8Array(labels.data.length) };
  const heart = nextClick({ truth, predicted })?.at ?? { x: labels.width / 2, y: labels.height / 2 };
  const picture = { frame, size: fitWithin(labels, SCREEN_SIDE), view: { mode: 'davis', opacity: 0.5 } } as const;
  const times: number[] = [];
  for (let click = 0; click <= FURTHER_CLICKS; click++) {
    job.advance('Clicking', click, FURTHER_CLICKS + 1);
    const at = { x: Math.max(0.5, heart.x - click), y: heart.y };
    times.push(
      await time(async () => {
        await studio.prompt(frame, object, { kind: 'click', at, positive: true });
        (await studio.render(picture)).close();
      }),
    );
  }
  return times;
}
