/** Turns the frames of one sweep into stored masks. */
import type { FramePrediction, ObjectPrediction } from '../../engine/contract.ts';
import { areaOf } from '../../masks/cropped.ts';
import { compete, eachLogit, type CompetitionResult, placementOf } from '../../masks/logits.ts';
import type { ObjectId, Plane } from '../../masks/types.ts';
import { isCutBetween } from '../../shots/shots.ts';
import { type Draft, objectOf } from '../../workspace/draft.ts';
import type { StepRequest } from '../../workspace/history.ts';
import { packLogits } from '../../workspace/soft-edges.ts';
import { releaseRivals } from '../editing/corrections.ts';
import { asDisputed } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { cutsOf } from '../shots/cuts.ts';
import { type Lane, needsWork, standingOf } from './lane.ts';
import { landedOn } from './neighbours.ts';
import type { PlannedPass } from './plan.ts';
import { Referee, type PassVerdict } from './referee.ts';

/** An object that takes this share of another's claim is its rival. Less is only a border between the two. */
const RIVALS_SHARE = 0.2;

/** All that a run writes is one undo step. */
export const RUN_STEP: StepRequest = { name: 'Propagation', ofRun: true };

interface Progress {
  lane: Lane;
  pass: PlannedPass;
  referee: Referee;
  /** The frame of its seed, or of the last mask that it stored. */
  reached?: number;
  /** Whether that mask was empty, or there is none. */
  isMissing: boolean;
  isOver: boolean;
}

export class SweepWriter {
  readonly #masks: MaskStore;
  readonly #lanes: Lane[];
  readonly #passes = new Map<ObjectId, Progress[]>();

  /** `lanes` are those of the sweep's shot and level. */
  constructor(masks: MaskStore, lanes: Lane[], passes: PlannedPass[]) {
    this.#masks = masks;
    this.#lanes = lanes;
    const byId = new Map(lanes.map((lane) => [lane.id, lane]));
    for (const pass of passes) {
      const lane = byId.get(pass.object)!;
      if (!this.#passes.has(lane.id)) this.#passes.set(lane.id, []);
      const referee = new Referee(lane, pass);
      const isMissing = pass.seed?.key === undefined;
      this.#passes.get(lane.id)!.push({ lane, pass, referee, reached: pass.seed?.frame, isMissing, isOver: false });
    }
  }

  /** One transaction. It never replaces a person's work, even work done meanwhile. → the objects whose passes are over. */
  async store({ frame, objects }: FramePrediction): Promise<ObjectId[]> {
    const { store } = this.#masks;
    const holds = ({ pass: { from, to } }: Progress): boolean => (frame - from) * (frame - to) <= 0;
    const passes = objects.map(({ id }) => this.#passes.get(id)!.find(holds)!);
    await store.change(RUN_STEP, async (draft) => {
      const cuts = cutsOf(draft.project);
      for (const own of passes) {
        own.isOver ||= objectOf(draft.project, own.lane.id)?.locked !== false;
        // The search for cuts keeps just ahead of a pass, and may have found one since the pass was planned.
        own.isOver ||= isCutBetween(own.pass.seed?.frame ?? own.pass.from, frame, cuts);
      }
      const going = objects.filter((_, index) => !passes[index].isOver);
      const outcomes = compete(going, draft.project);
      const soft = new Map(margins(going));
      const written: ObjectId[] = [];
      for (const [index, { id, quality: rated, within, rivals }] of going.entries()) {
        const own = passes.find(({ lane }) => lane.id === id)!;
        const { lane, pass, referee } = own;
        const standing = standingOf(lane, frame);
        if (pass.kind === 'meet' ? standing !== 'current' : !needsWork(standing)) continue;
        const found = outcomes[index].mask;
        // An object comes back on no other, and never takes what a person has marked as another.
        const others = this.#lanes.filter(
          (other) =>
            pass.kind === 'track' &&
            (own.isMissing || other.references.has(frame)) &&
            !going.some((one) => one.id === other.id),
        );
        const owner = found && (await landedOn(this.#masks, frame, found, others));
        const mask = owner === undefined ? found : undefined;
        const quality = owner === undefined ? rated : 1 - (rated ?? 1);
        const stored = referee.compares(frame) ? await this.#masks.maskAt(id, lane.entry(frame)) : undefined;
        const verdict = referee.judge(frame, { mask, quality }, stored);
        // The tracker must not go on from a neighbour's mask, so the next plan starts it from the empty one.
        own.isOver = verdict !== 'replace' || owner !== undefined;
        if (verdict !== 'replace' && verdict !== 'rest') {
          conclude(draft, own, frame, verdict);
          continue;
        }
        const heading = verdict === 'replace' ? pass.step : undefined;
        const entry = {
          state: 'predicted',
          basis: lane.basis,
          quality,
          heading,
          provisional: pass.provisional,
          rivals: owner === undefined ? (rivals ?? rivalsIn(outcomes[index])) : [owner],
        } as const;
        await this.#masks.write(
          draft,
          frame,
          id,
          entry,
          mask,
          mask && { packed: await packLogits(soft.get(index)!), within },
        );
        own.reached = frame;
        own.isMissing = mask === undefined;
        written.push(id);
      }
      for (const id of written) releaseRivals(draft, store, frame, id);
    });
    return passes.filter(({ isOver }) => isOver).map(({ lane }) => lane.id);
  }
}

/** Records a verdict that stores no pixels, so that the next plan does not ask the same again. */
function conclude(draft: Draft, { lane, pass, reached }: Progress, frame: number, verdict: PassVerdict): void {
  const bringToRest = (at: number): void => draft.setEntry(at, lane.id, { ...lane.entry(at)!, heading: undefined });
  if (verdict === 'yield') {
    const cameFromOwn = reached !== undefined && standingOf(lane, reached) === 'current';
    if (cameFromOwn) bringToRest(reached);
    if (pass.kind === 'meet') bringToRest(frame);
    else if (!cameFromOwn) draft.setEntry(frame, lane.id, asDisputed(lane.entry(frame)!));
    return;
  }
  const vouched = Array.from(
    { length: Math.abs(frame - pass.vouchesFrom!) + 1 },
    (_, back) => frame - pass.step * back,
  );
  for (const at of vouched.filter((at) => standingOf(lane, at) === 'checkable')) {
    const entry = lane.entry(at)!;
    draft.setEntry(
      at,
      lane.id,
      verdict === 'confirm' ? { ...entry, basis: lane.basis, heading: undefined } : asDisputed(entry),
    );
  }
}

function rivalsIn({ mask, lost }: CompetitionResult): ObjectId[] | undefined {
  const claimed = [...lost.values()].reduce((sum, pixels) => sum + pixels, areaOf(mask));
  const rivals = [...lost].filter(([, pixels]) => pixels >= RIVALS_SHARE * claimed).map(([id]) => id);
  return rivals.length > 0 ? rivals : undefined;
}

/** Each object's log-odds against its strongest rival, so that where two objects meet their mattes add up to one. */
function* margins(objects: ObjectPrediction[]): Generator<[index: number, margin: Plane]> {
  if (objects.length <= 1) return yield* objects.map(({ logits }) => logits).entries();
  const { canvas } = placementOf(objects[0]);
  const best = new Float32Array(canvas.width * canvas.height);
  const second = new Float32Array(best.length);
  for (const object of objects) {
    eachLogit(object, (logit, _, i) => {
      if (logit <= second[i]) return;
      second[i] = Math.min(logit, best[i]);
      best[i] = Math.max(logit, best[i]);
    });
  }
  for (const [index, object] of objects.entries()) {
    const data = new Float32Array(object.logits.data.length);
    eachLogit(object, (logit, own, i) => void (data[own] = logit - (logit === best[i] ? second[i] : best[i])));
    yield [index, { ...object.logits, data }];
  }
}
