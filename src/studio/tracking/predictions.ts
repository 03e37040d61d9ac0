import type { FramePrediction, ObjectPrediction } from '../../engine/contract.ts';
import { eachLogit, labelsFromLogits, placementOf } from '../../masks/logits.ts';
import type { Plane } from '../../masks/types.ts';
import { idsOf, type ProjectRecord } from '../../workspace/records.ts';
import { packLogits } from '../../workspace/soft-edges.ts';
import { basisOf, isSettled } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { assign, recount } from '../editing/rewrite.ts';

/**
 * Stores a frame of the run. Predictions take only pixels that no other object holds, and never replace a person's
 * work, even work done while the frame was being tracked. `begun` is the project as the run found it.
 */
export async function storePrediction(masks: MaskStore, begun: ProjectRecord, { frame, objects }: FramePrediction) {
  await masks.store.change({ name: 'Propagation', ofRun: true }, async (draft) => {
    const open = new Set(draft.project.objects.filter(({ locked }) => !locked).map(({ id }) => id));
    const { entries } = masks.store.frame(frame);
    const predicted = objects.filter(({ id }) => open.has(id) && !isSettled(entries[id]));
    if (predicted.length === 0) return;
    const ids = predicted.map(({ id }) => id);
    const others = idsOf(entries).filter((id) => !ids.includes(id));
    const labels = labelsFromLogits(predicted, draft.project);
    const result = others.length > 0 ? await masks.copy(frame) : { entries: {}, labels, soft: {} };
    if (others.length > 0) assign(result.labels, labels, ids, others);
    recount(draft, result, ids, [], (id) => ({
      state: 'predicted',
      basis: basisOf(begun, id),
      quality: predicted[ids.indexOf(id)].quality,
    }));
    for (const [index, margin] of margins(predicted)) {
      if (result.entries[ids[index]].area > 0) result.soft[ids[index]] = packLogits(margin, predicted[index].within);
    }
    await masks.write(draft, frame, result);
  });
}

/** Each object's log-odds against its strongest rival, so that where two objects meet their mattes add up to one. */
function* margins(objects: ObjectPrediction[]): Generator<[index: number, margin: Plane]> {
  if (objects.length === 1) return yield [0, objects[0].logits];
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
