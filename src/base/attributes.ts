/** Named values over ranges of frames: the attributes of an object, or the tags of a clip. Pure functions. */
import { type FrameRange, isWithin } from './geometry.ts';

export type AttributeValue = boolean | number | string;

export interface Attribute extends FrameRange {
  name: string;
  value: AttributeValue;
}

/**
 * Ordered by name and then by frame. A name has at most one value on a frame, and neighbours of one value are joined.
 * Undefined stands for none, so any result can go straight into a record's field.
 */
export type Attributes = readonly Attribute[] | undefined;

/** With no value, it takes the name off its frames. */
export interface AttributeEdit extends FrameRange {
  name: string;
  value?: AttributeValue;
}

/** In characters, and in ranges for one object or for the tags: every change to a project writes them all. */
export const ATTRIBUTE_LIMITS = { name: 200, text: 4096, ranges: 2000 } as const;

export function isAttributeName(name: unknown): name is string {
  return typeof name === 'string' && name.trim() !== '' && name.length <= ATTRIBUTE_LIMITS.name;
}

export function isAttributeValue(value: unknown): value is AttributeValue {
  if (typeof value === 'string') return value.length <= ATTRIBUTE_LIMITS.text;
  return typeof value === 'boolean' || Number.isFinite(value);
}

function byNameAndFrame(a: Attribute, b: Attribute): number {
  return a.name === b.name ? a.first - b.first : a.name < b.name ? -1 : 1;
}

/** Sorts a list and joins neighbouring ranges of equal value. No name may have two values on a frame. */
function tidied(list: readonly Attribute[]): Attributes {
  const kept: Attribute[] = [];
  for (const { name, value, first, last } of list.filter(({ first, last }) => first <= last).sort(byNameAndFrame)) {
    const before = kept.at(-1);
    if (before?.name === name && before.value === value && before.last === first - 1) before.last = last;
    else kept.push({ name, value, first, last });
  }
  return kept.length > 0 ? kept : undefined;
}

/** The parts before and after a range, either of which may be empty. */
function partsOutside(attribute: Attribute, range: FrameRange): Attribute[] {
  return [
    { ...attribute, last: Math.min(attribute.last, range.first - 1) },
    { ...attribute, first: Math.max(attribute.first, range.last + 1) },
  ];
}

export function attributesWithin(list: Attributes, { first, last }: FrameRange): Attributes {
  return tidied(
    (list ?? []).map((one) => ({ ...one, first: Math.max(one.first, first), last: Math.min(one.last, last) })),
  );
}

function attributesOutside(list: Attributes, range: FrameRange): Attributes {
  return tidied((list ?? []).flatMap((one) => partsOutside(one, range)));
}

export function attributesAt(list: Attributes, frame: number): Map<string, AttributeValue> {
  return new Map((list ?? []).filter((one) => isWithin(one, frame)).map(({ name, value }) => [name, value]));
}

/** → those before a frame, and those from it on. */
export function cutAttributes(list: Attributes, frame: number): [before: Attributes, after: Attributes] {
  const onward = { first: frame, last: Infinity };
  return [attributesOutside(list, onward), attributesWithin(list, onward)];
}

/** → `a` with what `b` has in the range in place of its own, and `b` likewise. */
export function exchangeAttributes(a: Attributes, b: Attributes, range: FrameRange): [a: Attributes, b: Attributes] {
  const exchanged = (own: Attributes, other: Attributes): Attributes =>
    tidied([...(attributesOutside(own, range) ?? []), ...(attributesWithin(other, range) ?? [])]);
  return [exchanged(a, b), exchanged(b, a)];
}

/** Where both have a name on a frame, the value of `kept` counts. */
export function joinAttributes(kept: Attributes, added: Attributes): Attributes {
  return withEdits(added, kept ?? []);
}

/** The edits of one name ascend, and do not overlap. */
export function withEdits(list: Attributes, edits: readonly AttributeEdit[]): Attributes {
  const left = (list ?? []).flatMap((one) => {
    const parts: Attribute[] = [];
    let { first } = one;
    for (const edit of edits) {
      if (edit.name !== one.name || edit.last < first || edit.first > one.last) continue;
      parts.push({ ...one, first, last: edit.first - 1 });
      first = edit.last + 1;
    }
    return [...parts, { ...one, first }];
  });
  return tidied([...left, ...edits.filter((edit): edit is Attribute => edit.value !== undefined)]);
}

/** Whether a list from outside keeps to the order of `Attributes`, and to a clip's frames. */
export function areInOrder(list: Attributes, frameCount: number): boolean {
  return (list ?? []).every((one, place, all) => {
    const before = all[place - 1];
    const follows = !before || (before.name === one.name ? before.last < one.first : before.name < one.name);
    return follows && one.first <= one.last && one.last < frameCount;
  });
}
