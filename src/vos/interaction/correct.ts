/** Answers a prompt as an editor should: it always has an effect, and leaves the rest of a stored mask alone. */
import { wholeBox, type Box, type Point } from '../../base/geometry.ts';
import { cropPlane, pastePlane } from '../../masks/resample.ts';
import type { Plane } from '../../masks/types.ts';
import { insist, mergeLocally, obeys, type Mark } from './marks.ts';
import { isPositive, pointsOf, traceOf } from './prompts.ts';
import { connectedTo, maskWhere, pixelsUnder } from './regions.ts';
import type { InteractionStep, Turn } from './step.ts';
import { cropAround, enclose, objectBounds, overlap } from './zoom-in.ts';

/** A crop is kept while it overlaps the ideal one by this much. */
const KEEP_OVERLAP = 0.7;
/** A look at a detail covers this share of the sides of the look that missed it. */
const DETAIL = 0.35;

export async function correct(turn: Turn): Promise<InteractionStep> {
  const newest = turn.prompts[turn.prompts.length - 1];
  if (newest.kind === 'box') return redraw(turn, newest.box);
  const mark = { trace: traceOf(newest), positive: newest.positive, threshold: turn.settings.threshold };
  const object = objectBounds(turn.before.probabilities, mark.threshold);
  if (object) return adjust(turn, mark, object);
  return mark.positive ? find(turn, mark) : turn.before;
}

/** Changes the part of a step's probabilities that the network saw. `change` is given the mark relative to that. */
function within(
  step: InteractionStep,
  mark: Mark,
  change: (seen: Plane, mark: Mark, crop: Box) => Plane,
): InteractionStep {
  const crop = step.crop ?? wholeBox(step.probabilities);
  const trace = mark.trace.map(({ x, y }) => ({ x: x - crop.x, y: y - crop.y }));
  const changed = change(cropPlane(step.probabilities, crop), { ...mark, trace }, crop);
  return { ...step, probabilities: pastePlane(step.probabilities, changed, crop) };
}

/** The first mark of a new object: looks at the whole picture, and then closer at what was found under the mark. */
async function find(
  { settings, before: { probabilities: empty }, look, zoomsOn }: Turn,
  mark: Mark,
): Promise<InteractionStep> {
  const step = await look(undefined, empty, empty);
  if (!settings.zoomIn) return within(step, mark, insist);
  const found = maskWhere(empty, (index) => step.probabilities.data[index] > mark.threshold);
  const object = objectBounds(connectedTo(found, pixelsUnder(mark.trace, empty)));
  const bounds = enclose(object, mark.trace);
  const crop = cropAround(bounds, empty, settings);
  const isClose = !zoomsOn(bounds) || overlap(wholeBox(empty), crop) >= KEEP_OVERLAP;
  return within(isClose ? step : await look(crop, empty, empty), mark, insist);
}

/** A mask that this interaction made is predicted anew as a whole. A stored one changes only under the mark. */
async function adjust(turn: Turn, mark: Mark, object: Box): Promise<InteractionStep> {
  const { prompts, settings, initial, before, look } = turn;
  const previous = before.probabilities;
  const wanted = [...prompts.filter(isPositive).flatMap(pointsOf), ...mark.trace];
  const whole = wholeBox(previous);
  const bounds = enclose(object, wanted);
  const zooms = turn.zoomsOn(bounds);
  const ideal = cropAround(bounds, previous, settings);
  const current = before.crop ?? whole;
  const keep = wanted.every((point) => holds(current, point)) && overlap(current, ideal) >= KEEP_OVERLAP;
  const crop = zooms ? (keep ? before.crop : ideal) : undefined;
  let step = await look(crop, previous, previous);
  if (!objectBounds(initial)) return within(step, mark, insist);

  if (zooms && !obeys(step.probabilities, mark)) {
    const { width, height } = crop ?? whole;
    const smallestCrop = Math.max(settings.smallestCrop ?? 0, DETAIL * Math.sqrt(width * height));
    step = await look(
      cropAround(enclose(undefined, mark.trace), previous, { ...settings, smallestCrop }),
      previous,
      previous,
    );
  }
  const merge = (seen: Plane, local: Mark, box: Box): Plane =>
    mergeLocally(cropPlane(previous, box), insist(seen, local), local);
  return { ...within(step, mark, merge), crop };
}

function holds({ x, y, width, height }: Box, point: Point): boolean {
  return point.x >= x && point.x < x + width && point.y >= y && point.y < y + height;
}

/** A box replaces the parts of the mask that reach into it. Parts elsewhere stay. */
async function redraw(
  { settings, before: { probabilities: previous }, look, zoomsOn }: Turn,
  box: Box,
): Promise<InteractionStep> {
  const mask = maskWhere(previous, (index) => previous.data[index] > settings.threshold);
  const inBox = (index: number): boolean =>
    holds(box, { x: (index % mask.width) + 0.5, y: Math.floor(index / mask.width) + 0.5 });
  const seeds: number[] = [];
  mask.data.forEach((set, index) => set && inBox(index) && seeds.push(index));
  const replaced = connectedTo(mask, seeds).data;
  const kept = { ...previous, data: previous.data.map((value, index) => (replaced[index] ? 0 : value)) };
  const step = await look(zoomsOn(box) ? cropAround(box, previous, settings) : undefined, kept, kept);
  const data = step.probabilities.data.map((value, index) =>
    mask.data[index] && !replaced[index] ? kept.data[index] : value,
  );
  return { ...step, probabilities: { ...previous, data } };
}
