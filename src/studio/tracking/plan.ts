/**
 * The one place that decides what to track. It is a pure function of what is stored, so a pause, a reload or a crash
 * needs nothing but another plan.
 */
import { type FrameRange, framesIn } from '../../base/geometry.ts';
import type { Pass } from '../../engine/contract.ts';
import type { MaskEntry } from '../../workspace/records.ts';
import { isMarked, jumps, type Lane, needsWork, precedesCorrections, standingOf } from './lane.ts';

/** Stale masks beyond a correction's reach are kept only between checks that are at most so many frames apart. */
const CHECK_EVERY = 16;

export type Heading = 1 | -1;

export interface Course {
  /** The one way that passes may go, if it is not both. */
  only?: Heading;
  /** Whether frames between two references are tracked from both. XMem's family reads all its references anyway. */
  twoSided: boolean;
  /** See `Sweep`. */
  isChecked?: boolean;
}

export interface PlannedPass extends Pass {
  step: Heading;
  /**
   * - `track` replaces masks, until it agrees with those from before the correction.
   * - `meet` goes back from a reference over masks that were just tracked towards it.
   * - `check` tracks one frame from the stale mask before it, and stores no pixels.
   */
  kind: 'track' | 'meet' | 'check';
  /** For `check`: the first of the stale frames that stand or fall with it. */
  vouchesFrom?: number;
  /** For a pass that carries a correction towards another reference: that one's frame, and how far its track is unbroken. */
  opposite?: { frame: number; unbrokenTo: number };
  /** A correction waits on the far side of its frames, which this run's range or direction keeps out. */
  provisional?: true;
}

export interface PlannedSweep {
  step: Heading;
  level: number;
  shot: FrameRange;
  passes: PlannedPass[];
}

/** Neighbouring frames that need work, ascending, and the frames of the masks on either side that stay. */
interface Stretch {
  frames: number[];
  before?: number;
  after?: number;
}

/** In order, for each shot: carry corrections and fill gaps, forwards first; then go back from references; then check what is left. */
const KINDS: PlannedPass['kind'][] = ['track', 'meet', 'check'];

/**
 * Only the first sweep is certain, since its results decide the rest. With none, there is nothing to track. No pass
 * leaves its lane's shot, and a lane with no reference gets none.
 */
export function plan(lanes: Lane[], course: Course): PlannedSweep[] {
  const sweeps = new Map<number, PlannedSweep>();
  const levels = 1 + lanes.reduce((most, { level }) => Math.max(most, level), 0);
  for (const lane of lanes.filter(isMarked)) {
    const { shot, level } = lane;
    const frames = framesIn(shot).filter((frame) => standingOf(lane, frame) !== 'passed');
    const passes = stretchesOf(lane, frames).flatMap((stretch) => passOver(lane, stretch, course) ?? []);
    if (course.twoSided && course.only === undefined) passes.push(...meetings(lane, frames));
    for (const pass of passes) {
      const stage = shot.first * KINDS.length + KINDS.indexOf(pass.kind);
      const turn = (2 * stage + Number(pass.step < 0)) * levels + level;
      if (!sweeps.has(turn)) sweeps.set(turn, { step: pass.step, level, shot, passes: [] });
      sweeps.get(turn)!.passes.push(pass);
    }
  }
  return [...sweeps].sort(([a], [b]) => a - b).map(([, sweep]) => sweep);
}

function stretchesOf(lane: Lane, frames: number[]): Stretch[] {
  const stretches: Stretch[] = [];
  let open: Stretch | undefined;
  for (const [index, frame] of frames.entries()) {
    if (needsWork(standingOf(lane, frame))) {
      if (!open) stretches.push((open = { frames: [], before: frames[index - 1] }));
      open.frames.push(frame);
    } else if (open) {
      open.after = frame;
      open = undefined;
    }
  }
  return stretches;
}

function passOver(lane: Lane, stretch: Stretch, { only, twoSided }: Course): PlannedPass | undefined {
  const wanted = stretch.frames.filter((frame) => frame >= lane.range.first && frame <= lane.range.last);
  if (wanted.length === 0) return undefined;
  const sides = ([1, -1] as const).map((step) => {
    const [all, frames] = step > 0 ? [stretch.frames, wanted] : [stretch.frames.toReversed(), wanted.toReversed()];
    const anchor = step > 0 ? stretch.before : stretch.after;
    const isOpen = anchor !== undefined && hasNews(lane, anchor, step, all[0]);
    const seed = frames[0] === all[0] ? anchor : undefined;
    return { step, frames, seed, isOpen, shows: seed !== undefined && maskOn(lane, seed).area > 0 };
  });
  const allowed = sides.filter(({ step }) => step === (only ?? step));
  const { step, frames, seed, isOpen, shows } =
    allowed.find(({ isOpen, seed }) => isOpen && seed !== undefined) ??
    allowed.find(({ shows }) => shows) ??
    allowed.find(({ step, frames }) => step === flowAt(lane, frames[0])) ??
    allowed[0];

  const object = lane.id;
  // Until every correction has come through, agreement among stale masks proves nothing. Nor does an empty mask
  // say that the thing beside it is still the right one.
  const mayCheck = shows && !sides.some((side) => side.isOpen);
  const checked = mayCheck ? checkable(lane, frames, twoSided && step > 0 ? stretch.after : undefined) : [];
  if (checked.length > 0) {
    const frame = checked.at(-1)!;
    const start = checked.at(-2) ?? seed!;
    return {
      kind: 'check',
      object,
      step,
      from: start + step,
      to: frame,
      seed: keyOf(lane, start),
      vouchesFrom: checked[0],
    };
  }
  const from = seed === undefined ? frames[0] : seed + step;
  const opposite = isOpen && seed !== undefined ? oppositeOf(lane, seed, step) : undefined;
  const start = seed === undefined ? undefined : keyOf(lane, seed);
  const provisional = (!isOpen || seed === undefined) && sides.some((side) => side.isOpen) ? true : undefined;
  return { kind: 'track', object, step, from, to: frames.at(-1)!, seed: start, opposite, provisional };
}

/** Whether the mask on `anchor` brings a change that has yet to reach the frame `next` to it. */
function hasNews(lane: Lane, anchor: number, step: Heading, next: number): boolean {
  const isUnderWay = (frame: number): boolean =>
    standingOf(lane, frame) === 'current' && lane.entry(frame)!.heading === step;
  const reference = lane.references.get(anchor);
  if (!reference) return isUnderWay(anchor);
  // An Absent reference says nothing of where the object was, so it cannot undo the track that leads up to it.
  if (!precedesCorrections(lane, next) || (reference.area === 0 && step !== flowAt(lane, anchor))) return false;
  // Nor does it stop a change that has come up to it.
  for (let frame = anchor; ; frame -= step) {
    if (isUnderWay(frame) || lane.corrections!.list.some((correction) => correction.frame === frame)) return true;
    if (lane.references.get(frame)?.area !== 0 && standingOf(lane, frame) !== 'passed') return false;
  }
}

/** The way that a first run comes to a frame: forwards from an earlier reference, or else backwards. */
function flowAt({ references }: Lane, frame: number): Heading {
  return [...references].some(([other, { area }]) => other < frame && area > 0) ? 1 : -1;
}

/** The first of these frames that one check can vouch for. Checks fall on round frames, so that objects share them. */
function checkable(lane: Lane, frames: number[], after: number | undefined): number[] {
  const checked: number[] = [];
  for (const frame of frames) {
    // If a run was stopped before it had gone back from the next reference, that is still to be done.
    const isUnmet = frame === frames.at(-1) && lane.entry(frame)?.heading === 1 && lane.references.get(after!)?.area;
    if (isUnmet || standingOf(lane, frame) !== 'checkable') break;
    checked.push(frame);
    if (frame % CHECK_EVERY === 0) break;
  }
  return checked;
}

/** Wherever a forward pass has run up to a reference, or up to a backward pass, and the two have yet to agree. */
function meetings(lane: Lane, frames: number[]): PlannedPass[] {
  const isOwn = (frame: number | undefined): frame is number =>
    frame !== undefined &&
    frame >= lane.range.first &&
    frame <= lane.range.last &&
    standingOf(lane, frame) === 'current';
  const passes: PlannedPass[] = [];
  for (let index = frames.length - 1; index > 0; index--) {
    const seed = frames[index];
    if (!isOwn(frames[index - 1]) || lane.entry(frames[index - 1])!.heading !== 1) continue;
    const isBackward = standingOf(lane, seed) === 'current' && lane.entry(seed)!.heading === -1;
    if (!isBackward && !lane.references.get(seed)?.area) continue;
    while (isOwn(frames[index - 1])) index--;
    const opposite = oppositeOf(lane, seed, -1);
    passes.push({
      kind: 'meet',
      object: lane.id,
      step: -1,
      from: seed - 1,
      to: frames[index],
      seed: keyOf(lane, seed),
      opposite,
    });
  }
  return passes;
}

function oppositeOf(lane: Lane, from: number, step: Heading): PlannedPass['opposite'] {
  const ahead = [...lane.references.keys()].filter((other) => step * (other - from) > 0);
  const frame = ahead.sort((a, b) => step * (a - b))[0];
  if (!lane.references.get(frame)?.area) return undefined;
  let unbrokenTo = frame;
  for (let next = frame - step; next !== from; next -= step) {
    const entry = lane.entry(next);
    if (!entry?.area || jumps(maskOn(lane, unbrokenTo).box, entry.box)) break;
    unbrokenTo = next;
  }
  return { frame, unbrokenTo };
}

function maskOn(lane: Lane, frame: number): MaskEntry {
  return lane.references.get(frame) ?? lane.entry(frame)!;
}

function keyOf(lane: Lane, frame: number): Pass['seed'] {
  const { key, box } = maskOn(lane, frame);
  return { frame, object: lane.id, key, box };
}
