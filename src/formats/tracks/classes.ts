/** The classes that an annotation file lists, which keep their ids for the next export. */
import { davisColour } from '../../masks/palette.ts';
import type { ClassInfo } from '../contract.ts';
import { MOST_CLASSES } from '../datasets/classes.ts';

/** Without the differences that cannot be seen: hard spaces, spaces around it, and the form of accents. */
export function className(text: string): string {
  return text
    .normalize('NFC')
    .replace(/[\u00a0\u2007\u202f]/g, ' ')
    .replaceAll('\u200b', '')
    .trim();
}

export function isBackground(name: string): boolean {
  return /^_*background_*$/i.test(name);
}

export function numberedClass(id: number): string {
  return `class ${id}`;
}

/** For formats in which a class's place is its id: every class from `first` to the highest that is named or used. */
export function classesByNumber(
  names: Map<number, string>,
  used: Iterable<number>,
  first = 0,
): ClassInfo[] | undefined {
  const count = [...names.keys(), ...used].reduce((most, id) => Math.max(most, id + 1 - first), 0);
  if (count === 0 || count > MOST_CLASSES) return undefined;
  return Array.from({ length: count }, (_, place) =>
    listedClass(names.get(first + place) ?? numberedClass(first + place), place),
  );
}

export function listedClass(name: string, place: number): ClassInfo {
  return { name, colour: davisColour(place + 1) };
}

/** `known`, and after it the classes that it lacks. No id changes, and no COCO id is given twice. */
export function joinClassLists(known: readonly ClassInfo[], added: readonly ClassInfo[]): ClassInfo[] {
  const all = [...known];
  const placeOf = new Map(all.map(({ name }, place) => [name, place]));
  const taken = new Set(all.map(({ cocoId }) => cocoId));
  for (const { cocoId, ...one } of added) {
    // A name that `added` has twice takes two places, so that the ids after it stay.
    const place = placeOf.get(one.name) ?? all.push(one) - 1;
    if (cocoId === undefined || taken.has(cocoId) || all[place].cocoId !== undefined) continue;
    all[place] = { ...all[place], cocoId };
    taken.add(cocoId);
  }
  return all;
}
