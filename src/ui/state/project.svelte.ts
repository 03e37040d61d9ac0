import { type FrameRange, framesIn } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { FootageInfo } from '../../media/contract.ts';
import type { OpenedProject, ProjectState, SourceState, StudioObject } from '../../studio/contract.ts';
import { awaitsSearch, isSearched } from '../../studio/finding/searched.ts';
import { type MaskEvent, MaskIndex } from './mask-index.ts';

/** The page's read-only copy of the open project. Only the studio's events change it. */
export class Project {
  readonly id: string;
  readonly footage: FootageInfo;
  /** Plain data, never a proxy, so parts of it can be sent back to the worker. */
  state: ProjectState;
  source: SourceState;
  readonly #masks: MaskIndex;
  #masksRevision = $state(0);
  #lastChanged: number | undefined;

  constructor({ id, footage, state, source, frames }: OpenedProject) {
    this.id = id;
    this.footage = footage;
    this.state = $state.raw(state);
    this.source = $state(source);
    this.#masks = new MaskIndex(footage.frameCount, frames);
  }

  /** Too large to be reactive piece by piece: whoever reads it runs again after any frame's change. */
  get masks(): MaskIndex {
    void this.#masksRevision;
    return this.#masks;
  }

  /** The frame of the latest change, if that was to one frame alone. */
  get lastChanged(): number | undefined {
    void this.#masksRevision;
    return this.#lastChanged;
  }

  get lastFrame(): number {
    return this.footage.frameCount - 1;
  }

  /** The part of the footage that is worked on: all of it, unless it was trimmed. */
  get trim(): FrameRange {
    return this.state.settings.trim ?? { first: 0, last: this.lastFrame };
  }

  /** How many frames of a range a search has been through, or have masks: of any object, or of one of `objects`. */
  labelledWithin(range: FrameRange, objects?: ObjectId[]): number {
    const { settings, paused } = this.state;
    const { masks } = this;
    const isLabelled = (frame: number): boolean =>
      (isSearched(settings, frame) || masks.isLabelled(frame, objects)) && !awaitsSearch(settings, paused, frame);
    return framesIn(range).filter(isLabelled).length;
  }

  object(id: ObjectId | undefined): StudioObject | undefined {
    return this.state.objects.find((object) => object.id === id);
  }

  setState(state: Omit<ProjectState, 'objects'>, objects = this.state.objects): void {
    this.state = { ...state, objects };
  }

  changeMasks(event: MaskEvent): void {
    this.#masks.apply(event);
    const frames = event.kind === 'masks' ? event.masks.map(([frame]) => frame) : [];
    this.#lastChanged = frames.every((frame) => frame === frames[0]) ? frames[0] : undefined;
    this.#masksRevision++;
  }
}
