import * as v from 'valibot';
import { InputError } from '../base/errors.ts';
import type { ClickSettings, MemorySettings } from '../engine/contract.ts';
import { PROJECTIONS } from '../formats/stacks/planes.ts';
import { REDACTED, REDACTIONS } from '../masks/types.ts';
import type { ProjectRecord } from '../workspace/records.ts';
import type { ProjectSettings } from './contract.ts';

const DEFAULTS: ProjectSettings = {
  quality: 'balanced',
  memory: {},
  mirror: false,
  scales: [1],
  augmentReferences: false,
  lateObjects: 'search',
  clicks: {},
  edges: { grow: 0, feather: 0 },
};

/** The settings that name a stored model. */
export const MODEL_ROLES = ['tracker', 'clicker', 'scribbler'] as const;

const finite = v.pipe(v.number(), v.finite());
const between = (low: number, high: number) => v.pipe(v.number(), v.minValue(low), v.maxValue(high));
const wholeFrom = (least: number) =>
  v.message(v.pipe(v.number(), v.integer(), v.minValue(least)), `it must be a whole number from ${least} up`);
const index = wholeFrom(0);
const positive = v.message(v.pipe(finite, v.gtValue(0)), 'it must be a number above 0');
const flag = v.boolean('it must be true or false');

const MEMORY = {
  topK: wholeFrom(1),
  memoryEvery: wholeFrom(1),
  minWorkingFrames: wholeFrom(1),
  maxWorkingFrames: wholeFrom(2),
  prototypes: wholeFrom(0),
  maxLongTermElements: wholeFrom(1),
} satisfies Record<keyof MemorySettings, v.GenericSchema>;

const CLICKS = {
  threshold: v.message(v.pipe(v.number(), v.gtValue(0), v.ltValue(1)), 'it must be a number between 0 and 1'),
  zoomIn: flag,
  skipClicks: wholeFrom(-1),
  targetSize: positive,
  expansion: positive,
  mirror: flag,
  smallestCrop: wholeFrom(0),
  longestSide: positive,
  refinementSteps: wholeFrom(0),
  networkClicks: wholeFrom(1),
} satisfies Record<keyof ClickSettings, v.GenericSchema>;

function hasBoundsInOrder({ minWorkingFrames = 0, maxWorkingFrames = Infinity }: Partial<MemorySettings>): boolean {
  return minWorkingFrames < maxWorkingFrames;
}

/** Any of these settings, and no other. */
function someOf<Entries extends v.ObjectEntries>(entries: Entries) {
  const unknown = `there is no such setting. The settings there are ${Object.keys(entries).join(', ')}`;
  return v.partial(v.strictObject(entries, ({ expected, message }) => (expected === 'never' ? unknown : message)));
}

const ChangesSchema = someOf({
  quality: v.picklist(['fast', 'balanced', 'best']),
  memory: v.pipe(someOf(MEMORY), v.check(hasBoundsInOrder, 'minWorkingFrames must be below maxWorkingFrames')),
  mirror: flag,
  scales: v.pipe(v.array(between(0.1, 4)), v.minLength(1), v.maxLength(8)),
  augmentReferences: flag,
  lateObjects: v.picklist(['enter', 'search']),
  tracker: v.string(),
  clicker: v.string(),
  scribbler: v.string(),
  clicks: someOf(CLICKS),
  edges: v.object({ grow: between(-1000, 1000), feather: between(0, 1000) }),
  matting: flag,
  background: v.string(),
  redaction: v.picklist(REDACTIONS),
  redact: v.picklist(REDACTED),
  hidesEveryone: flag,
  searched: v.array(v.object({ first: index, last: index })),
  notTargets: v.array(v.pipe(v.number(), v.integer())),
  importedClasses: v.array(
    v.object({
      name: v.string(),
      colour: v.pipe(v.tuple([finite, finite, finite]), v.readonly()),
      cocoId: v.optional(finite),
    }),
  ),
  trim: v.object({ first: finite, last: finite }),
  levels: v.pipe(
    v.object({ low: finite, high: finite }),
    v.check(({ low, high }) => low < high, 'low must be below high'),
  ),
  plane: someOf({ slice: v.union([index, v.picklist(PROJECTIONS)]), channel: index }),
});

type Group = Record<string, unknown>;

/**
 * Version 0.1.0 stored unknown keys and impossible values in `memory` and `clicks`, and these are left out as they are
 * read. The others keep their order, on which `trackingKey` depends.
 */
function usableIn(stored: Group, entries: v.ObjectEntries): object {
  return Object.fromEntries(
    Object.entries(stored).filter(([key, value]) => Object.hasOwn(entries, key) && v.is(entries[key], value)),
  );
}

function usableMemory(stored: Group): Partial<MemorySettings> {
  const memory: Partial<MemorySettings> = usableIn(stored, MEMORY);
  if (hasBoundsInOrder(memory)) return memory;
  delete memory.minWorkingFrames;
  delete memory.maxWorkingFrames;
  return memory;
}

const usableClicks = (stored: Group): Partial<ClickSettings> => usableIn(stored, CLICKS);
const group = v.record(v.string(), v.unknown());

/** As a project file or a data set's manifest holds them. */
export const StoredSettingsSchema = v.object({
  ...ChangesSchema.entries,
  memory: v.optional(v.pipe(group, v.transform(usableMemory))),
  clicks: v.optional(v.pipe(group, v.transform(usableClicks))),
});

export function settingsOf(project: Pick<ProjectRecord, 'settings'>): ProjectSettings {
  const settings = { ...DEFAULTS, ...project.settings };
  return { ...settings, memory: usableMemory(settings.memory), clicks: usableClicks(settings.clicks) };
}

/** Equal for settings that give the same masks. It is stored, so its form is part of the format. */
export function trackingKey({
  tracker,
  quality,
  memory,
  mirror,
  scales,
  augmentReferences,
  levels,
  plane,
}: ProjectSettings): string {
  return JSON.stringify([
    tracker,
    quality,
    memory,
    mirror,
    scales,
    augmentReferences,
    levels,
    ...(plane ? [plane] : []),
  ]);
}

/** The stored settings with these changes. `undefined` brings back a default. */
export function changeSettings(stored: object, changes: Partial<ProjectSettings>): object {
  checked(ChangesSchema, changes);
  return readSettings({ ...stored, ...changes });
}

/** Settings that were stored, with only what can be used. */
export function readSettings(stored: object): object {
  // JSON leaves out what is undefined, at every depth.
  return JSON.parse(JSON.stringify(checked(StoredSettingsSchema, stored))) as object;
}

function checked(schema: v.GenericSchema, settings: object): unknown {
  const result = v.safeParse(schema, settings);
  if (!result.success) throw new InputError(`That setting cannot be used: ${describeIssue(result.issues[0])}.`);
  return result.output;
}

export function describeIssue(issue: v.BaseIssue<unknown>): string {
  return [v.getDotPath(issue), issue.message].filter(Boolean).join(': ');
}
