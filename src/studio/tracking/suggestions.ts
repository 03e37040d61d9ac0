import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import type { Job } from '../../base/job.ts';
import { chooseDoubtful, type Doubt } from '../../vos/doubt.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { FrameRecord } from '../../workspace/records.ts';
import { SUGGESTION_DEFAULTS, type SuggestOptions } from '../contract.ts';
import type { UseEngine } from './engine-link.ts';
import { isSettled } from '../editing/mask-states.ts';
import { trimOf } from '../selection.ts';
import { describeIssue } from '../settings.ts';

const between = (low: number, high: number) => v.pipe(v.number(), v.minValue(low), v.maxValue(high));

const OptionsSchema = v.object({
  rule: v.optional(v.picklist(['doubt', 'difference']), SUGGESTION_DEFAULTS.rule),
  count: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1)), SUGGESTION_DEFAULTS.count),
  maskWeight: v.optional(between(0, 1), SUGGESTION_DEFAULTS.maskWeight),
  smallestMask: v.optional(between(0, 100), SUGGESTION_DEFAULTS.smallestMask),
});

/** Asks which frames to annotate next, and keeps the answer in place of the last. */
export async function suggest(
  job: Job,
  store: ProjectStore,
  useEngine: UseEngine,
  options: Partial<SuggestOptions>,
): Promise<number[]> {
  const parsed = v.safeParse(OptionsSchema, options);
  if (!parsed.success) throw new InputError(`Suggestions cannot use that option: ${describeIssue(parsed.issues[0])}.`);
  const { rule, ...settings } = parsed.output;
  const frames = store.frames();
  const chosen = frames.filter(isChosen).map(({ frame }) => frame);
  if (chosen.length === 0) throw new InputError('Suggestions need a reference. Mark an object, then propagate.');
  if (frames.length === chosen.length && chosen.length < store.project.frameCount && settings.smallestMask > 0) {
    throw new InputError('Suggestions compare the masks of all frames. Propagate first.');
  }
  const { first, last } = trimOf(store.project);
  const inTrim = frames.filter(({ frame }) => frame >= first && frame <= last);
  const doubts = rule === 'doubt' ? inTrim.filter((record) => !isChosen(record)).flatMap(doubtOf) : [];
  const suggested =
    doubts.length > 0
      ? chooseDoubtful(doubts, chosen, settings.count)
      : await useEngine(job, (engine) => engine.suggest(job, chosen, settings));
  await store.update((project) => (project.suggestions = suggested));
  return suggested;
}

function isChosen({ entries }: FrameRecord): boolean {
  return Object.values(entries).some(isSettled);
}

/** Nothing for the masks of a published tracker, which estimates no quality. */
function doubtOf({ frame, entries }: FrameRecord): Doubt[] {
  const qualities = Object.values(entries).flatMap(({ quality }) => quality ?? []);
  return qualities.length > 0 ? [{ frame, loss: qualities.reduce((sum, quality) => sum + 1 - quality, 0) }] : [];
}
