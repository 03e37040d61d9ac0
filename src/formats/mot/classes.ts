/** MOTChallenge's classes, in the order of their ids from 1. Its scores count only the first. */
export const MOT_CLASSES = [
  'pedestrian',
  'person on vehicle',
  'car',
  'bicycle',
  'motorbike',
  'non motorized vehicle',
  'static person',
  'distractor',
  'occluder',
  'occluder on the ground',
  'occluder full',
  'reflection',
  'crowd',
];

const SYNONYMS = new Map([
  ['person', 'pedestrian'],
  ['motorcycle', 'motorbike'],
]);

/** Undefined for a class that MOTChallenge lacks. */
export function motClassOf(name: string): number | undefined {
  const folded = name.toLowerCase();
  return MOT_CLASSES.indexOf(SYNONYMS.get(folded) ?? folded) + 1 || undefined;
}
