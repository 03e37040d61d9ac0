import { boxArea } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { BoxTrack } from '../../detect/contract.ts';
import { fitsDetection, hasDrifted, isWorthAMask, returner } from '../../detect/life-cycle.ts';
import { type Detection, match } from '../../detect/matching.ts';
import { areaOf, cropMask, uncrop } from '../../masks/cropped.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import { objectOf } from '../../workspace/draft.ts';
import { isSettled } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { RUN_STEP } from '../tracking/predictions.ts';
import { explainersOn } from './detection.ts';
import { addOfClass, type MaskInBox, newPart } from './new-objects.ts';
import type { ShotTracks } from './shot-tracks.ts';

/** A box that other masks fill to this share has no room for one more thing, and costs no prompt. */
const FULL = 0.55;

/** Turns the detections of one shot into references: of new objects, and of those that are lost or have drifted. */
export class Prompter {
  readonly #masks: MaskStore;
  readonly #tracks: ShotTracks;
  readonly #maskInBox: MaskInBox;
  /** The object that last explained each of the detector's tracks. */
  readonly #owners = new Map<BoxTrack, ObjectId>();

  constructor(masks: MaskStore, tracks: ShotTracks, maskInBox: MaskInBox) {
    this.#masks = masks;
    this.#tracks = tracks;
    this.#maskInBox = maskInBox;
  }

  /** → the detections that masks explain. */
  async observe(frame: number): Promise<Map<Detection, ObjectId>> {
    const matched = match(this.#tracks.detectionsOn(frame), await explainersOn(this.#masks, frame), this.#owners);
    for (const [{ track }, id] of matched) this.#owners.set(track, id);
    return matched;
  }

  async prompt(job: Job, frame: number): Promise<void> {
    const { store } = this.#masks;
    const all = this.#tracks.detectionsOn(frame);
    const matched = await this.observe(frame);
    const open = (): ObjectId[] => this.#tracks.endingOn(frame, 1).filter((id) => !isSettled(store.entry(frame, id)));
    for (const [detection, id] of matched) {
      if (open().includes(id) && hasDrifted(store.entry(frame, id)!.box!, detection, all)) {
        await this.#mark(job, detection, id);
      }
    }
    for (const detection of all.filter((one) => !matched.has(one) && isWorthAMask(one, this.#tracks.looks.length))) {
      const { track } = detection;
      const lost = open().filter(
        (id) => store.entry(frame, id)!.area === 0 && objectOf(store.project, id)!.category === track.category,
      );
      const expected = new Map(lost.map((id) => [id, this.#tracks.expectedOn(id, frame)]));
      await this.#mark(
        job,
        detection,
        lost.find((id) => id === this.#owners.get(track)) ?? returner(detection, expected),
      );
    }
  }

  /** Makes a reference of the part of a box that is free, for this object or a new one. */
  async #mark(job: Job, detection: Detection, known: ObjectId | undefined): Promise<void> {
    const { frame, box, track } = detection;
    const masks = this.#masks;
    const others = (await explainersOn(masks, frame)).flatMap(({ id }) => (id === known ? [] : id));
    const inFront = [...(await masks.read(frame, others)).masks.values()];
    const place = {
      x: Math.round(box.x),
      y: Math.round(box.y),
      width: Math.ceil(box.width),
      height: Math.ceil(box.height),
    };
    const inBox = (mask: CroppedMask | undefined): CroppedMask | undefined => cropMask(uncrop(mask, place), place);
    if (inFront.reduce((sum, mask) => sum + areaOf(inBox(mask)), 0) > FULL * boxArea(place)) return;
    const mask = newPart(await this.#maskInBox(job, frame, box), inFront);
    if (!mask || !fitsDetection(mask.box, detection)) return;
    await masks.store.change(RUN_STEP, async (draft) => {
      // A person may have deleted or corrected it meanwhile.
      if (known !== undefined && (!draft.entry(frame, known) || isSettled(draft.entry(frame, known)))) return;
      const id = known ?? addOfClass(draft, track.category, { found: {} });
      await masks.write(draft, frame, id, { state: 'reference', detected: true }, mask);
      this.#owners.set(track, id);
    });
  }
}
