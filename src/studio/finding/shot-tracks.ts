import { type Box, boxArea, boxIoU, centreOf, type FrameRange, isWithin } from '../../base/geometry.ts';
import type { Check } from '../../detect/life-cycle.ts';
import { type Detection, LEAST_OVERLAP } from '../../detect/matching.ts';
import { isLeaving } from '../../masks/covering.ts';
import type { ObjectId } from '../../masks/types.ts';
import { objectOf } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { idsOf } from '../../workspace/records.ts';
import { isSettled } from '../editing/mask-states.ts';
import type { Heading } from '../tracking/plan.ts';

/** A lost object's size and speed are those of so many of its last seconds. */
const RECENT_SECONDS = 0.6;

type Shown = { frame: number; box: Box };

interface SearchedShot {
  shot: FrameRange;
  /** The frames that the detector looked at, ascending. */
  looks: number[];
  detections: ReadonlyMap<number, Detection[]>;
  classes: string[];
  timestamps: ArrayLike<number>;
}

/** Reads the found objects of one shot off the store, beside what the detector saw there. */
export class ShotTracks {
  readonly looks: number[];
  readonly #store: ProjectStore;
  readonly #shot: SearchedShot;

  constructor(store: ProjectStore, shot: SearchedShot) {
    this.looks = shot.looks;
    this.#store = store;
    this.#shot = shot;
  }

  detectionsOn(frame: number): Detection[] {
    return this.#shot.detections.get(frame) ?? [];
  }

  secondsBetween(one: number, other: number): number {
    return Math.abs(this.#shot.timestamps[one] - this.#shot.timestamps[other]);
  }

  /** The objects with an entry on a frame that this search may change. */
  on(frame: number): ObjectId[] {
    return idsOf(this.#store.frame(frame).entries).filter((id) => {
      const { found, locked, category } = objectOf(this.#store.project, id)!;
      return found && !found.isCover && !locked && this.#shot.classes.includes(category!);
    });
  }

  /** The objects whose tracks reach this frame, no further, and have not been ended. */
  endingOn(frame: number, step: Heading): ObjectId[] {
    return this.on(frame).filter((id) => {
      const { area, heading } = this.#store.entry(frame, id)!;
      return !this.#store.entry(frame + step, id) && (area > 0 || heading === step);
    });
  }

  /** The objects that are to be tracked from one frame as far as another. Some may be part of the way there. */
  goingOn(from: number, to: number): ObjectId[] {
    const step = to > from ? 1 : -1;
    const frames = Array.from({ length: Math.abs(to - from) }, (_, index) => from + step * index);
    return [...new Set(frames.flatMap((frame) => this.endingOn(frame, step)))];
  }

  /** The frames on which an object has pixels, from this one on, and for as far as its track goes. */
  *shownFrom(id: ObjectId, frame: number, step: Heading): Generator<Shown, undefined> {
    for (let at = frame; isWithin(this.#shot.shot, at) && this.#store.entry(at, id); at += step) {
      const { box } = this.#store.entry(at, id)!;
      if (box) yield { frame: at, box };
    }
  }

  /** Its last masks up to this frame, on the way that it was tracked: newest first, and the largest of them. */
  #recent(id: ObjectId, frame: number, step: Heading): { recent: Shown[]; whole: Shown } {
    const recent: Shown[] = [];
    for (const one of this.shownFrom(id, frame, -step as Heading)) {
      if (recent.length > 0 && this.secondsBetween(one.frame, recent[0].frame) > RECENT_SECONDS) break;
      recent.push(one);
    }
    return { recent, whole: recent.reduce((a, b) => (boxArea(b.box) > boxArea(a.box) ? b : a)) };
  }

  /** The first empty frame since the last look on which it has just left the picture. What comes in there is another. */
  exitBefore(id: ObjectId, look: number, step: Heading): number | undefined {
    const from = this.looks[this.looks.indexOf(look) - step] ?? look;
    for (let frame = from; frame !== look; frame += step) {
      const box = this.#store.entry(frame, id)?.box;
      const isLast = box && this.#store.entry(frame + step, id)?.area === 0;
      if (isLast && isLeaving(box, this.#recent(id, frame, step).whole.box, this.#store.project)) return frame + step;
    }
    return undefined;
  }

  /** Where a lost object would be on this frame, had it carried on as it was before it began to be hidden. */
  expectedOn(id: ObjectId, frame: number): Box {
    const { recent, whole } = this.#recent(id, frame, 1);
    const [to, from] = [recent[0], recent.at(-1)!];
    const ahead = (frame - whole.frame) / Math.max(1, to.frame - from.frame);
    return { ...whole.box, x: whole.box.x + ahead * (centreOf(to.box).x - centreOf(from.box).x) };
  }

  /** On these of the detector's frames, as far as the object has a mask there. */
  checksOf(id: ObjectId, frames = this.looks): Check[] {
    return frames.flatMap((frame) => {
      const box = this.#store.entry(frame, id)?.box;
      const isConfirmed = box && this.detectionsOn(frame).some((one) => boxIoU(one.box, box) >= LEAST_OVERLAP);
      return box ? { frame, time: this.#shot.timestamps[frame], isConfirmed: isConfirmed! } : [];
    });
  }

  /** Whether a person has marked or approved any of its masks. */
  hasOwnWork(id: ObjectId): boolean {
    return this.#store.some(id, (entry) => entry.approved === true || (isSettled(entry) && !entry.detected));
  }
}
