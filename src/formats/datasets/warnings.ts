import { listSome } from '../reading/wording.ts';
import type { Dataset } from './manifest.ts';

/** What would spoil training on a data set that was written. `guessed` are the classes of objects that had none. */
export function warningsOf({ clips }: Dataset, guessed: Iterable<string>, wantsValidation: boolean): string[] {
  const classesIn = (split: string) =>
    new Set(clips.flatMap((clip) => (clip.split === split ? Object.values(clip.objects) : [])));
  const quoted = (names: Iterable<string>) => listSome([...names].map((name) => `“${name}”`));
  const [train, val] = [classesIn('train'), classesIn('val')];
  const unlearned = [...val].filter((name) => !train.has(name));
  const warnings: string[] = [];
  if (quoted(guessed)) warnings.push(`Objects with no class were written as ${quoted(guessed)}.`);
  if (unlearned.length > 0)
    warnings.push(`Only the validation clips have ${quoted(unlearned)}, so training sees none.`);
  if (!clips.some(({ split }) => split === 'train'))
    warnings.push('Every clip is fixed in validation or test, so none is left for training.');
  if (wantsValidation && !clips.some(({ split }) => split === 'val')) {
    warnings.push('No clip is left for validation: a split needs two clips or more, one of them not fixed elsewhere.');
  }
  return warnings;
}
