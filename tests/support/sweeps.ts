/** Runs the planner against the engine's tracking alone, for tests of trackers that need no studio. */
import type { Size } from '../../src/base/geometry.ts';
import { Job } from '../../src/base/job.ts';
import { areaOf, flatten, splitLabels } from '../../src/masks/cropped.ts';
import { compete } from '../../src/masks/logits.ts';
import { plan } from '../../src/studio/tracking/plan.ts';
import { Referee } from '../../src/studio/tracking/referee.ts';
import { entrancesOf } from '../../src/studio/tracking/unfinished.ts';

export function labelsFromLogits(objects, size: Size) {
  const masks = compete(objects, size).flatMap(({ mask }, index) => (mask ? [[objects[index].id, mask]] : []));
  return flatten(new Map(masks), size);
}

/** Masks by key, as a clip's `mask` reads them. */
export class MaskShelf {
  readonly #masks = [];

  readonly mask = async ({ key }) => this.#masks[key];

  entryOf(mask, state = 'predicted') {
    return { state, area: areaOf(mask), revision: 0, box: mask?.box, key: mask && this.#masks.push(mask) - 1 };
  }

  /** One for each of `objects`, which is Absent if the label map lacks it. */
  references(frame: number, labels, objects: number[]) {
    const masks = splitLabels(labels);
    return objects.map((object) => ({ frame, object, entry: this.entryOf(masks.get(object), 'reference') }));
  }
}

/** A first run from these references. `deliver` sees each frame's predictions that would be stored. */
export async function trackAll(tracking, shelf: MaskShelf, shape, references, deliver, options = {}) {
  const { job = new Job(), range = { first: 0, last: shape.frameCount - 1 }, only, twoSided = false } = options;
  const ids = [...new Set(references.map(({ object }) => object))];
  const own = (id) => references.filter(({ object }) => object === id);
  const marks = new Map(ids.map((id) => [id, own(id).find(({ entry }) => entry.area > 0).frame]));
  const entrances = entrancesOf(marks, options.lateObjects ?? 'search');
  const entries = new Map(ids.map((id) => [id, new Map(own(id).map(({ frame, entry }) => [frame, entry]))]));
  const lanes = ids.map((id) => ({
    id,
    level: 0,
    shot: { first: 0, last: shape.frameCount - 1 },
    basis: 0,
    references: new Map(entries.get(id)),
    range: { first: Math.max(range.first, entrances.get(id) ?? 0), last: range.last },
    redoneBefore: () => 0,
    since: 0,
    entry: (frame) => entries.get(id).get(frame),
  }));
  const keys = references.map(({ frame, object, entry: { key, box } }) => ({ frame, object, key, box }));
  for (let sweep; ([sweep] = plan(lanes, { only, twoSided }))[0];) {
    const going = new Map(sweep.passes.map((pass) => [pass, new Referee(lanes[ids.indexOf(pass.object)], pass)]));
    async function store({ frame, objects }) {
      const [outcomes, kept, over] = [compete(objects, shape), [], []];
      for (const [index, { id, quality }] of objects.entries()) {
        const pass = [...going.keys()].find(
          ({ object, from, to }) => object === id && (frame - from) * (frame - to) <= 0,
        );
        if (!pass) continue;
        const [{ mask }, before] = [outcomes[index], entries.get(id).get(frame)];
        const verdict = going.get(pass).judge(frame, { mask, quality }, before && (await shelf.mask(before)));
        const heading = verdict === 'replace' ? pass.step : undefined;
        entries
          .get(id)
          .set(frame, { ...(verdict === 'yield' ? before : shelf.entryOf(mask)), quality, basis: 0, heading });
        if (verdict !== 'yield') kept.push(objects[index]);
        if (verdict !== 'replace' && going.delete(pass)) over.push(id);
      }
      await deliver({ frame, objects: kept });
      return over;
    }
    const hooks = { deliver: store, turn: async () => {} };
    await tracking.propagation.track(job, { ...sweep, references: keys }, options.augment ?? false, hooks);
  }
}
