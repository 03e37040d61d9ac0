/** Settings that are accepted, as they always were, but cannot do what was meant. */
import type { ClickSettings, MemorySettings } from '../engine/contract.ts';
import type { ProjectSettings } from './contract.ts';
import { SettingsSchema } from './settings.ts';

type Rule = [holds: (value: unknown) => boolean, wanted: string];

const wholeFrom = (least: number): Rule => [
  (value) => Number.isInteger(value) && Number(value) >= least,
  `a whole number from ${least} up`,
];
const above = (low: number, high = Infinity): Rule => [
  (value) => typeof value === 'number' && value > low && value < high,
  high === Infinity ? `a number above ${low}` : `a number between ${low} and ${high}`,
];
const SWITCH: Rule = [(value) => typeof value === 'boolean', 'true or false'];

const RULES: { memory: Record<keyof MemorySettings, Rule>; clicks: Record<keyof ClickSettings, Rule> } = {
  memory: {
    topK: wholeFrom(1),
    memoryEvery: wholeFrom(1),
    minWorkingFrames: wholeFrom(1),
    maxWorkingFrames: wholeFrom(2),
    prototypes: wholeFrom(0),
    maxLongTermElements: wholeFrom(1),
  },
  clicks: {
    threshold: above(0, 1),
    zoomIn: SWITCH,
    skipClicks: wholeFrom(-1),
    targetSize: above(0),
    expansion: above(0),
    mirror: SWITCH,
    smallestCrop: wholeFrom(0),
    longestSide: above(0),
    refinementSteps: wholeFrom(0),
    networkClicks: wholeFrom(1),
  },
};

function unknown(name: string, known: object): string {
  return `There is no setting “${name}”, so it does nothing. The settings there are ${Object.keys(known).join(', ')}.`;
}

export function warningsFor(changes: Partial<ProjectSettings>): string[] {
  const { entries } = SettingsSchema;
  const warnings = Object.keys(changes).flatMap((key) => (Object.hasOwn(entries, key) ? [] : unknown(key, entries)));
  for (const group of ['memory', 'clicks'] as const) {
    const rules: Record<string, Rule> = RULES[group];
    for (const [key, value] of Object.entries(changes[group] ?? {})) {
      if (!Object.hasOwn(rules, key)) warnings.push(unknown(`${group}.${key}`, rules));
      else if (value !== undefined && !rules[key][0](value))
        warnings.push(`${group}.${key} is ${value}, but should be ${rules[key][1]}.`);
    }
  }
  const { minWorkingFrames = 0, maxWorkingFrames = Infinity } = changes.memory ?? {};
  if (minWorkingFrames >= maxWorkingFrames)
    warnings.push('memory.minWorkingFrames should be below memory.maxWorkingFrames.');
  return warnings;
}
