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
const STAGE = 'Finding cuts';

/** Searches each part of the footage for cuts once, when it is first needed, and stores what it finds. */
export class CutSearch {
  readonly #store: ProjectStore;
  readonly #clip: () => StudioFootage;
  readonly #queue = new SerialQueue();
  /** Of the last block and its context, which the next block shares. */
  #signatures = new Map<number, Signature>();

  constructor(store: ProjectStore, clip: () => StudioFootage) {
    this.#store = store;
    this.#clip = clip;
  }

  /** Afterwards every cut between two frames of the range is known. */
  async within(job: Job, range: FrameRange): Promise<void> {
    const blocks = this.#blocksOf(range).filter((block) => !this.#isSearched(block));
    for (const [done, block] of blocks.entries()) {
      job.advance(STAGE, done * BLOCK, blocks.length * BLOCK);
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
      job.advance(STAGE, done * BLOCK, blocks.length * BLOCK);
      await this.#search(job, block);
    }
  }

  /** The shot of a frame, searched to both its ends. */
  async shotAt(job: Job, frame: number): Promise<FrameRange> {
    await this.towards(job, frame, 0);
    await this.towards(job, frame, this.#store.project.frameCount - 1);
    return knownShotAt(this.#store.project, frame);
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
      const judged = { first: block.first - first, last: Math.min(block.last - first, signatures.length - 1) };
      const found = findCuts(signatures, judged).map((cut) => first + cut);
      const { searched = [], frames = [] } = this.#store.project.foundCuts ?? {};
      await this.#store.setFoundCuts({
        searched: joined([...searched, block]),
        frames: [...new Set([...frames, ...found])].sort((a, b) => a - b),
      });
    });
  }

  /** It ends early at a damaged frame, which is reported when that frame is shown or tracked. */
  async #read(job: Job, first: number, last: number): Promise<Signature[]> {
    const reader = this.#clip().coarseReader(SAMPLED);
    this.#signatures = new Map([...this.#signatures].filter(([frame]) => frame >= first && frame <= last));
    const signatures: Signature[] = [];
    for (let frame = first; frame <= last; frame++) {
      job.signal.throwIfAborted();
      try {
        signatures.push(this.#signatures.get(frame) ?? signatureOf(await reader.pixels(frame, { size: THUMBNAIL })));
      } catch (error) {
        if (error instanceof InputError) break;
        throw error;
      }
      this.#signatures.set(frame, signatures.at(-1)!);
    }
    return signatures;
  }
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
