import * as v from 'valibot';
import { InputError } from '../base/errors.ts';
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
const index = v.pipe(v.number(), v.integer(), v.minValue(0));

export const SettingsSchema = v.partial(
  v.object({
    quality: v.picklist(['fast', 'balanced', 'best']),
    memory: v.record(v.string(), v.optional(v.pipe(finite, v.minValue(0)))),
    mirror: v.boolean(),
    scales: v.pipe(v.array(between(0.1, 4)), v.minLength(1), v.maxLength(8)),
    augmentReferences: v.boolean(),
    lateObjects: v.picklist(['enter', 'search']),
    tracker: v.string(),
    clicker: v.string(),
    scribbler: v.string(),
    clicks: v.record(v.string(), v.optional(v.union([finite, v.boolean()]))),
    edges: v.object({ grow: between(-1000, 1000), feather: between(0, 1000) }),
    matting: v.boolean(),
    background: v.string(),
    redaction: v.picklist(REDACTIONS),
    redact: v.picklist(REDACTED),
    hidesEveryone: v.boolean(),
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
    plane: v.partial(v.strictObject({ slice: v.union([index, v.picklist(PROJECTIONS)]), channel: index })),
  }),
);

export function settingsOf(project: Pick<ProjectRecord, 'settings'>): ProjectSettings {
  return { ...DEFAULTS, ...project.settings };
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
  const result = v.safeParse(SettingsSchema, { ...stored, ...changes });
  if (!result.success) throw new InputError(`That setting cannot be used: ${describeIssue(result.issues[0])}.`);
  // JSON leaves out what is undefined, at every depth.
  return JSON.parse(JSON.stringify(result.output)) as object;
}

export function describeIssue(issue: v.BaseIssue<unknown>): string {
  return [v.getDotPath(issue), issue.message].filter(Boolean).join(': ');
}
