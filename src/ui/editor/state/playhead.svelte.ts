import { clamp, type FrameRange } from '../../../base/geometry.ts';
import type { FootageInfo } from '../../../media/contract.ts';
import type { Project } from '../../state/project.svelte.ts';
import { frameAtTime, nextAmong } from './frames.ts';

/** Speeds of playback, as multiples of the source's rate. */
export const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4];

/** The current frame, the chosen range, and what moves the frame when the user does not. */
export class Playhead {
  frame = $state(0);
  range = $state.raw<FrameRange>();
  motion = $state<'still' | 'playing' | 'following'>('still');
  speed = $state(1);
  readonly #footage: FootageInfo;
  readonly #project: Pick<Project, 'trim'>;
  #animation = 0;

  constructor(project: Pick<Project, 'footage' | 'trim'>) {
    this.#footage = project.footage;
    this.#project = project;
  }

  /** The chosen range, or else the trim. */
  get span(): FrameRange {
    return this.range ?? this.#project.trim;
  }

  hasRoom(direction: 1 | -1): boolean {
    return direction > 0 ? this.frame < this.span.last : this.frame > this.span.first;
  }

  /** The user's own move, which ends playback and following. */
  goTo(frame: number): void {
    this.hold();
    this.frame = clamp(Math.round(frame), 0, this.#footage.frameCount - 1);
  }

  goToNext(frames: number[], direction: 1 | -1): void {
    this.goTo(nextAmong(frames, this.frame, direction) ?? this.frame);
  }

  hold(): void {
    cancelAnimationFrame(this.#animation);
    this.motion = 'still';
  }

  /** Lets a propagation move the frame. */
  follow(): void {
    this.hold();
    this.motion = 'following';
  }

  /** Loops over the span, leaving frames out if they cannot be drawn in time. */
  togglePlay(): void {
    if (this.motion === 'playing') return this.hold();
    this.motion = 'playing';
    const { timestamps, duration } = this.#footage;
    let seconds = timestamps[this.frame];
    let previous: number | undefined;
    const advance = (now: number): void => {
      const [from, to] = [timestamps[this.span.first], timestamps[this.span.last + 1] ?? duration];
      if (seconds < from || seconds >= to) seconds = from;
      seconds += (this.speed * (now - (previous ?? now))) / 1000;
      previous = now;
      if (seconds >= to) seconds = from + ((seconds - from) % (to - from) || 0);
      this.frame = frameAtTime(timestamps, seconds);
      this.#animation = requestAnimationFrame(advance);
    };
    this.#animation = requestAnimationFrame(advance);
  }

  stepSpeed(direction: 1 | -1): void {
    this.speed = SPEEDS[SPEEDS.indexOf(this.speed) + direction] ?? this.speed;
  }

  /** Moves one end of the range to the current frame. An end that it passes goes back to the footage's. */
  markRange(end: keyof FrameRange): void {
    const { frame, span } = this;
    const lastFrame = this.#footage.frameCount - 1;
    if (end === 'first') this.range = { first: frame, last: span.last >= frame ? span.last : lastFrame };
    else this.range = { first: span.first <= frame ? span.first : 0, last: frame };
  }
}
