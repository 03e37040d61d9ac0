import { SvelteSet } from 'svelte/reactivity';
import { defaultStride, DETECTION_DEFAULTS, type DetectionSettings } from '../../detect/contract.ts';
import { LEAST_TRACK_SCORE } from '../../detect/life-cycle.ts';
import type { FoundTrack } from '../../studio/finding/contract.ts';
import type { EditorParts } from '../editor/state/editor.ts';
import { Inquiry } from '../editor/state/inquiry.svelte.ts';
import { plural } from '../kit/format.ts';
import { toasts } from '../kit/toasts.svelte.ts';

/** The detector's tracks, to choose from one by one, and which of them are on show. */
export class TrackList {
  settings = $state() as DetectionSettings;
  leastScore = $state(0.8);
  readonly hiddenCategories = new SvelteSet<string>();
  readonly #parts: EditorParts;
  readonly #inquiry: Inquiry<FoundTrack>;

  constructor(parts: EditorParts) {
    const { project, studio, propagation } = (this.#parts = parts);
    this.settings = { ...DETECTION_DEFAULTS, every: defaultStride(project.footage), leastScore: LEAST_TRACK_SCORE };
    this.#inquiry = new Inquiry(project, propagation.task, () => studio.foundTracks());
  }

  get isEmpty(): boolean {
    return this.#inquiry.items.length === 0;
  }

  /** Each category among the tracks that score enough, with their number. */
  get categories(): [name: string, count: number][] {
    const names = this.#sureTracks.map(({ category }) => category);
    const distinct = names.filter((name, index) => names.indexOf(name) === index);
    return distinct.map((name) => [name, names.filter((other) => other === name).length]);
  }

  get shown(): FoundTrack[] {
    return this.#sureTracks.filter(({ category }) => !this.hiddenCategories.has(category));
  }

  async list(): Promise<void> {
    const { finding, studio } = this.#parts;
    const detector = await finding.getDetector();
    const tracks =
      detector && (await finding.task.run((job) => studio.findObjects(job, detector, $state.snapshot(this.settings))));
    if (!tracks) return;
    if (tracks.length === 0) toasts.show({ tone: 'info', title: 'Nothing was found', advice: 'Mark it with a click.' });
    this.hiddenCategories.clear();
    this.#inquiry.isKnown = false;
    await this.#inquiry.fresh();
  }

  /** One undo step for all of them. */
  async add(tracks: FoundTrack[]): Promise<void> {
    const { finding, studio, playhead } = this.#parts;
    const objects = tracks.map(({ category, best: { frame, box } }) => ({ category, frame, box }));
    const ids = await finding.task.run((job) => studio.addBoxedObjects(job, objects));
    if (!ids) return;
    playhead.goTo(objects[0].frame);
    const missed = ids.filter((id) => id === undefined).length;
    if (missed === 0) return;
    const title = `${plural(missed, 'track')} showed nothing new, and got no object`;
    toasts.show({ tone: 'info', title, advice: 'Mark what is missing with a click.' });
  }

  get #sureTracks(): FoundTrack[] {
    return this.#inquiry.items.filter(({ score }) => score >= this.leastScore);
  }
}
