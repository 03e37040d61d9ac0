/** Judges one pass, frame by frame, against the masks that it would replace. */
import { type Box, clamp, overlapOf } from '../../base/geometry.ts';
import { areaOf, sharedArea } from '../../masks/cropped.ts';
import type { CroppedMask } from '../../masks/types.ts';
import { agree } from './agreement.ts';
import { isSure, jumps, type Lane, precedesCorrections, standingOf } from './lane.ts';
import type { PlannedPass } from './plan.ts';

/**
 * A pass comes to rest once it has agreed with the stored masks on as many frames in a row as it has changed, within
 * these bounds. A part that the old track dropped may come and go: on `dog-agility`, three frames agreed in between.
 */
const PATIENCE = { meet: 3, track: 8, most: 32 };
/** Two masks are of the same thing from the first IoU, and of different things below the second. */
const SAME_THING = 0.5;
const OTHER_THING = 0.25;

/**
 * - `replace` stores the new mask, and the pass goes on. `rest` stores it, and the pass ends.
 * - `yield` ends the pass, and leaves the stored mask, which is the likelier to be right.
 * - `confirm` and `dispute` are the outcomes of a check.
 */
export type PassVerdict = 'replace' | 'rest' | 'yield' | 'confirm' | 'dispute';

interface Tracked {
  mask?: CroppedMask;
  quality?: number;
}

export class Referee {
  readonly #lane: Lane;
  readonly #pass: PlannedPass;
  /** The reference, or the mask of this pass, that it started from, for telling which reference a frame is nearer to. */
  readonly #origin: number;
  #agreed = 0;
  #changed = 0;
  /** Whether the two tracks were last on the same thing, and whether their boxes have touched at all. */
  #together = false;
  #touched = false;
  /** Whether the new track has been lost, or has jumped. */
  #broken = false;
  #last: { stored?: Box; tracked?: Box };

  constructor(lane: Lane, pass: PlannedPass) {
    const behind = [...lane.references.keys()].filter((frame) => pass.step * (pass.from - frame) > 0);
    this.#lane = lane;
    this.#pass = pass;
    this.#origin = behind.sort((a, b) => pass.step * (b - a))[0] ?? pass.from;
    this.#last = { tracked: pass.seed?.box };
  }

  /** Whether `judge` needs the stored mask of this frame. */
  compares(frame: number): boolean {
    return this.#pass.kind === 'meet' || precedesCorrections(this.#lane, frame);
  }

  judge(frame: number, tracked: Tracked, stored: CroppedMask | undefined): PassVerdict {
    const { kind, step, to } = this.#pass;
    const agrees = (): boolean =>
      Boolean(tracked.mask && stored && agree(tracked.mask, stored, this.#lane.corrections?.list ?? []));
    if (kind === 'check') return agrees() ? 'confirm' : 'dispute';
    const yields = stored !== undefined && this.#yields(frame, tracked, stored);
    this.#broken ||= !tracked.mask || jumps(this.#last.tracked, tracked.mask.box);
    this.#last = { stored: stored?.box, tracked: tracked.mask?.box };
    if (yields) return 'yield';

    const mayKeep = (at: number): boolean => kind === 'meet' || standingOf(this.#lane, at) === 'checkable';
    this.#agreed = mayKeep(frame) && agrees() ? this.#agreed + 1 : 0;
    if (this.#agreed === 0) this.#changed++;
    const patience = clamp(this.#changed, PATIENCE[kind], PATIENCE.most);
    // Without a seed, the stale masks on both sides are still unproven.
    const mayRest = this.#pass.seed !== undefined && (frame === to || mayKeep(frame + step));
    return this.#agreed >= patience && mayRest ? 'rest' : 'replace';
  }

  /** What was right stays right: a pass gives way where it, and not the stored track, seems to have gone astray. */
  #yields(frame: number, { mask, quality }: Tracked, stored: CroppedMask): boolean {
    const { kind, step, opposite } = this.#pass;
    const shared = sharedArea(mask, stored);
    const overlap = shared / (areaOf(mask) + areaOf(stored) - shared);
    const isPastHalfway = opposite !== undefined && Math.abs(frame - opposite.frame) < Math.abs(frame - this.#origin);
    const together = this.#together;
    const touched = this.#touched;
    const touches = mask !== undefined && overlapOf(mask.box, stored.box) !== undefined;
    this.#touched ||= touches;
    if (overlap >= OTHER_THING) {
      this.#together ||= overlap >= SAME_THING;
      return kind === 'meet' && isPastHalfway && overlap >= SAME_THING;
    }
    this.#together = false;
    const isStoredSure = isSure(this.#lane.entry(frame)!);
    // Stored masks come forwards from the earlier reference, so going back, they have a reference behind them too.
    const isAgainstFlow = step < 0 && opposite !== undefined;
    if (!isStoredSure && !isAgainstFlow) return false;

    const falters = !mask || (isStoredSure && !isSure({ area: 1, quality })) || jumps(this.#last.tracked, mask.box);
    if (together && !jumps(this.#last.stored, stored.box) && (falters || isAgainstFlow)) return true;
    if (!opposite) return false;
    const isUnbroken = step * (frame - opposite.unbrokenTo) >= 0;
    // Two tracks that touch and part again have crossed, which is where one of them took the wrong thing.
    const hasCrossed = touched && !touches && isPastHalfway;
    return isUnbroken ? falters || this.#broken || hasCrossed : !mask && isPastHalfway;
  }
}
