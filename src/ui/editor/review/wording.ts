import type { Problem, ProblemReason } from '../../../studio/review/contract.ts';
import type { Project } from '../../state/project.svelte.ts';

const EVENTS: Record<ProblemReason, string> = {
  swapped: 'swapped with',
  jumped: 'jumped',
  lost: 'is lost',
  'came-back': 'came back',
  'fell-to-pieces': 'fell to pieces',
  'changed-size': 'changed size',
  crossed: 'crossed',
  doubtful: 'became doubtful',
  unconfirmed: 'is not confirmed by the detector',
  'new-shot': 'is in a new shot',
};

export function describeEvent({ object, other, reason }: Problem, project: Project): string {
  return [project.object(object)?.name, EVENTS[reason], project.object(other)?.name].filter(Boolean).join(' ');
}
