import { Job } from '../../../base/job.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import type { Project } from '../../state/project.svelte.ts';
import type { Playhead } from './playhead.svelte.ts';
import type { Saving } from './saving.svelte.ts';

interface Parts {
  studio: Studio;
  project: Project;
  saving: Saving;
  playhead: Playhead;
}

/** The cuts, as they stand to the current frame. */
export class Cuts {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** The first frame of each shot. */
  get starts(): number[] {
    return [0, ...this.#parts.project.state.cuts];
  }

  /** From 1. */
  get shotNumber(): number {
    return this.starts.findLastIndex((start) => start <= this.#parts.playhead.frame) + 1;
  }

  get isHere(): boolean {
    return this.#parts.project.state.cuts.includes(this.#parts.playhead.frame);
  }

  toggleHere(): Promise<void> {
    const { studio, saving, playhead } = this.#parts;
    playhead.hold();
    return saving.track(studio.setCuts(new Job(), [playhead.frame], !this.isHere));
  }

  /** Also removes the cuts that have yet to be found. */
  removeAll(): Promise<void> {
    const { studio, saving } = this.#parts;
    const remove = async (): Promise<void> => {
      const cuts = (await studio.shots(new Job())).slice(1).map(({ first }) => first);
      await studio.setCuts(new Job(), cuts, false);
    };
    return saving.track(remove());
  }
}
