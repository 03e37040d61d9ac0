import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import type { Job } from '../../base/job.ts';
import type { MaskedFrame } from '../../engine/contract.ts';
import type { ObjectId } from '../../masks/types.ts';
import { chooseDoubtful, type DoubtfulObject } from '../../vos/doubt.ts';
import { objectOf } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { type FrameRecord, idsOf, type MaskEntry } from '../../workspace/records.ts';
import { type Suggestion, SUGGESTION_DEFAULTS, type SuggestOptions } from '../contract.ts';
import { isReference, isSettled, teaches } from '../editing/mask-states.ts';
import { problemsIn } from '../review/problems.ts';
import { trimOf } from '../selection.ts';
import { describeIssue } from '../settings.ts';
import type { UseEngine } from './engine-link.ts';

const between = (low: number, high: number) => v.pipe(v.number(), v.minValue(low), v.maxValue(high));

const OptionsSchema = v.object({
  rule: v.optional(v.picklist(['doubt', 'difference']), SUGGESTION_DEFAULTS.rule),
  count: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1)), SUGGESTION_DEFAULTS.count),
  maskWeight: v.optional(between(0, 1), SUGGESTION_DEFAULTS.maskWeight),
  smallestMask: v.optional(between(0, 100), SUGGESTION_DEFAULTS.smallestMask),
});

/** Asks which frames to annotate next, and keeps the answer in place of the last. */
export async function suggestFrames(
  job: Job,
  store: ProjectStore,
  useEngine: UseEngine,
  options: Partial<SuggestOptions>,
): Promise<number[]> {
  const parsed = v.safeParse(OptionsSchema, options);
  if (!parsed.success) throw new InputError(`Suggestions cannot use that option: ${describeIssue(parsed.issues[0])}.`);
  const { rule, ...settings } = parsed.output;
  const frames = store.frames();
  const { first, last } = trimOf(store.project);
  const has = (test: (entry: MaskEntry) => boolean) => (record: FrameRecord) =>
    Object.values(record.entries).some(test);
  const marked = frames.filter(has(teaches));
  const open = frames.filter(has((entry) => !isSettled(entry) && !entry.shot));
  if (marked.length === 0) throw new InputError('Suggestions need a reference. Mark an object, then propagate.');
  if (open.length === 0 && frames.length < store.project.frameCount && settings.smallestMask > 0) {
    throw new InputError('Suggestions compare the masks of all frames. Propagate first.');
  }

  const inTrim = open.filter(({ frame }) => frame >= first && frame <= last);
  const objects = store.project.objects.filter(({ locked }) => !locked).map(({ id }) => doubtsOf(id, inTrim, marked));
  let suggested: Suggestion[];
  const troubled = rule === 'doubt' ? atProblems(store, frames).slice(0, settings.count) : [];
  if (troubled.length > 0 || (rule === 'doubt' && objects.some(({ doubts }) => doubts.length > 0))) {
    for (const { frame, object } of troubled) objects.find((one) => one.object === object)!.references.push(frame);
    for (const one of objects)
      one.doubts = one.doubts.filter(({ frame }) => !troubled.some((at) => at.frame === frame));
    suggested = [...troubled, ...chooseDoubtful(objects, settings.count - troubled.length)];
  } else {
    // A frame on which one object is marked may still be the one to annotate for another.
    const whole = marked.filter((record) => !open.includes(record));
    const chosen = whole.length > 0 ? whole : marked.slice(0, 1);
    const others = Array.from({ length: last - first + 1 }, (_, index) => store.frame(first + index)).filter(
      (record) =>
        !chosen.includes(record) && (idsOf(record.entries).length === 0 || has((one) => !isSettled(one))(record)),
    );
    const found = await useEngine(job, (engine) =>
      engine.suggest(job, chosen.map(masked), others.map(masked), settings),
    );
    suggested = found.map((frame) => ({ frame }));
  }
  await store.update((project) => {
    project.suggestions = suggested.map(({ frame }) => frame);
    project.suggestedFor = Object.fromEntries(
      suggested.flatMap(({ frame, object }) => (object ? [[frame, object]] : [])),
    );
  });
  return store.project.suggestions;
}

/** The suggestions that are not yet dealt with. They follow from the masks, so undo brings one back. */
export function openSuggestions(store: ProjectStore): Suggestion[] {
  const { suggestions, suggestedFor = {} } = store.project;
  const isDone = (entry: MaskEntry): boolean => isReference(entry) || entry.approved === true;
  return suggestions.flatMap((frame) => {
    const { entries } = store.frame(frame);
    const object = suggestedFor[frame];
    if (object) return entries[object] && !isDone(entries[object]) ? { frame, object } : [];
    const isOpen = (id: ObjectId): boolean => (entries[id] ? !isDone(entries[id]) : store.some(id, () => true));
    return store.project.objects.some(({ id }) => isOpen(id)) ? { frame } : [];
  });
}

/** The first frame of each problem that a new reference could mend, worst first, and each frame once. */
function atProblems(store: ProjectStore, frames: FrameRecord[]): Required<Suggestion>[] {
  const places = problemsIn(store.project, frames, trimOf(store.project)).flatMap(({ object, first }) => {
    const entry = store.entry(first, object);
    return entry && !isSettled(entry) && !entry.shot && !objectOf(store.project, object)!.locked
      ? { frame: first, object }
      : [];
  });
  return places.filter(({ frame }, index) => places.findIndex((one) => one.frame === frame) === index);
}

/** A published tracker estimates no quality, and so has no doubts. */
function doubtsOf(object: ObjectId, open: FrameRecord[], marked: FrameRecord[]): DoubtfulObject {
  const doubts = open.flatMap(({ frame, entries: { [object]: entry } }) =>
    entry?.quality === undefined || isSettled(entry) ? [] : { frame, loss: 1 - entry.quality },
  );
  return {
    object,
    doubts,
    references: marked.filter(({ entries }) => teaches(entries[object])).map(({ frame }) => frame),
  };
}

function masked({ frame, entries }: FrameRecord): MaskedFrame {
  const shown = idsOf(entries).filter((id) => entries[id].area > 0);
  return {
    frame,
    masks: shown.map((object) => ({ frame, object, key: entries[object].key, box: entries[object].box })),
  };
}
