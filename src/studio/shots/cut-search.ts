import { InputError } from '../../base/errors.ts';
import { type FrameRange, framesIn, isWithin } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { SerialQueue } from '../../base/serial-queue.ts';
import { CONTEXT, findCuts } from '../../shots/find-cuts.ts';
import { type Signature, signatureOf } from '../../shots/signature.ts';
import { THUMBNAIL } from '../../shots/thumbnail.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { StudioFootage } from '../projects/footage.ts';
import { knownShotAt } from './cuts.ts';

/** The frames that are searched and stored together. A run waits for one such block before its first mask. */
const BLOCK = 48;
/** Each pixel of a thumbnail is the mean of at least sixteen. */
const SAMPLED = { width: 4 * THUMBNAIL.width, height: 4 * THUMBNAIL.height };
/** A frame of damaged video is slow to fail. After so many in a row, only one in `stride` is tried. */
const DAMAGE = { inRow: 3, stride: 8 };
const STAGE = 'Finding cuts';

/** Searches each part of the footage for cuts once, when it is first needed, and stores what it finds. */
export class CutSearch {
  readonly #store: ProjectStore;
  readonly #clip: () => StudioFootage;
  readonly #queue = new SerialQueue();
  /** The signatures of the last block and its context, which the next block shares. */
  #signatures = new Map<number, Signature>();

  constructor(store: ProjectStore, clip: () => StudioFootage) {
    this.#store = store;
    this.#clip = clip;
  }

  /** Afterwards every cut between two frames of the range is known. */
  async within(job: Job, range: FrameRange): Promise<void> {
    const blocks = this.#blocksOf(range).filter((block) => !this.#isSearched(block));
    for (const [done, block] of blocks.entries()) {
      job.advance(STAGE, framesOf(blocks.slice(0, done)), framesOf(blocks));
      await this.#search(job, block);
    }
  }

  /** Searches from one frame towards another, as far as the first cut. */
  async towards(job: Job, from: number, to: number): Promise<void> {
    const blocks = this.#blocksOf({ first: Math.min(from, to), last: Math.max(from, to) });
    for (const [done, block] of (to < from ? blocks.reverse() : blocks).entries()) {
      if (this.#isSearched(block)) continue;
      const { first, last } = knownShotAt(this.#store.project, from);
      if (block.first > last || block.last < first) return;
      job.advance(STAGE, framesOf(blocks.slice(0, done)), framesOf(blocks));
      await this.#search(job, block);
    }
  }

  /** The shot of a frame, searched to both its ends, or as much of it as lies within `bounds`. */
  async shotAt(
    job: Job,
    frame: number,
    bounds: FrameRange = { first: 0, last: this.#store.project.frameCount - 1 },
  ): Promise<FrameRange> {
    await this.towards(job, frame, bounds.first);
    await this.towards(job, frame, bounds.last);
    const shot = knownShotAt(this.#store.project, frame);
    return { first: Math.max(shot.first, bounds.first), last: Math.min(shot.last, bounds.last) };
  }

  #blocksOf({ first, last }: FrameRange): FrameRange[] {
    const end = this.#store.project.frameCount - 1;
    const numbers = framesIn({
      first: Math.floor(Math.max(0, first) / BLOCK),
      last: Math.floor(Math.min(end, last) / BLOCK),
    });
    return numbers.map((number) => ({ first: number * BLOCK, last: Math.min(end, (number + 1) * BLOCK - 1) }));
  }

  #isSearched({ first, last }: FrameRange): boolean {
    const { searched = [] } = this.#store.project.foundCuts ?? {};
    return searched.some((range) => isWithin(range, first) && isWithin(range, last));
  }

  #search(job: Job, block: FrameRange): Promise<void> {
    return this.#queue.run(async () => {
      if (this.#isSearched(block)) return;
      const first = Math.max(0, block.first - CONTEXT);
      const signatures = await this.#read(
        job,
        first,
        Math.min(this.#store.project.frameCount - 1, block.last + CONTEXT),
      );
      // The file may only be out of reach for now, so this is no finding to keep.
      if (!signatures) return;
      const judged = { first: block.first - first, last: block.last - first };
      const found = findCuts(signatures, judged).map((cut) => first + cut);
      const { searched = [], frames = [] } = this.#store.project.foundCuts ?? {};
      await this.#store.setFoundCuts({
        searched: joined([...searched, block]),
        frames: [...new Set([...frames, ...found])].sort((a, b) => a - b),
      });
    });
  }

  /** A damaged frame repeats its neighbour, and is reported when it is shown or tracked. Undefined if all are damaged. */
  async #read(job: Job, first: number, last: number): Promise<Signature[] | undefined> {
    const reader = this.#clip().coarseReader(SAMPLED);
    this.#signatures = new Map([...this.#signatures].filter(([frame]) => frame >= first && frame <= last));
    const frames = framesIn({ first, last });
    let failures = 0;
    for (const frame of frames.filter((frame) => !this.#signatures.has(frame))) {
      job.signal.throwIfAborted();
      if (failures >= DAMAGE.inRow && frame % DAMAGE.stride !== 0) continue;
      try {
        this.#signatures.set(frame, signatureOf(await reader.pixels(frame, { size: THUMBNAIL })));
        failures = 0;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        failures++;
      }
    }
    const read = frames.map((frame) => this.#signatures.get(frame));
    let neighbour = read.find((signature) => signature !== undefined);
    return neighbour && read.map((signature) => (neighbour = signature ?? neighbour)!);
  }
}

function framesOf(blocks: FrameRange[]): number {
  return blocks.reduce((count, { first, last }) => count + last - first + 1, 0);
}

function joined(ranges: FrameRange[]): FrameRange[] {
  const all: FrameRange[] = [];
  for (const { first, last } of ranges.toSorted((a, b) => a.first - b.first)) {
    const previous = all.at(-1);
    if (previous && first <= previous.last + 1) previous.last = Math.max(previous.last, last);
    else all.push({ first, last });
  }
  return all;
}
