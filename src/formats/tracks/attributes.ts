/** Attributes as CVAT and COCO hold them: on each shape and frame, where ours lie over ranges. */
import {
  ATTRIBUTE_LIMITS,
  type AttributeEdit,
  type Attributes,
  attributesAt,
  type AttributeValue,
  isAttributeName,
  isAttributeValue,
} from '../../base/attributes.ts';
import { groupBy } from '../files/names.ts';
import { listSome } from '../reading/wording.ts';

/** What a file says of one shape or frame, by name. Undefined says that a name has no value there. */
export type Stated = Map<string, unknown>;

export const OCCLUDED = 'occluded';

/** CVAT, Datumaro or our own files give these a meaning. A person's attribute of such a name gets one `_` more. */
const TAKEN = /^_*(name|object_id|parent_id|track_id|keyframe|rotation|occluded)$/;

/** An object's attributes on a frame, under their names in a file. Whether it is occluded stands apart. */
export function shapeAttributes(list: Attributes, frame: number) {
  const values = attributesAt(list, frame);
  const occluded = values.get(OCCLUDED) === true;
  const others = [...values].filter(([name, value]) => !isOcclusion({ name, value }));
  return { occluded, others: new Map(others.map(([name, value]) => [nameInFile(name), value])) };
}

export function isOcclusion({ name, value }: { name: string; value: AttributeValue }): boolean {
  return name === OCCLUDED && typeof value === 'boolean';
}

export function nameInFile(name: string): string {
  return TAKEN.test(name) ? `_${name}` : name;
}

/** The reverse of `shapeAttributes`. `occluded` is undefined if the file does not say. */
export function statedOfShape(inFile: Iterable<[string, unknown]>, occluded: boolean | undefined): Stated {
  const stated: Stated = new Map(occluded === undefined ? [] : [[OCCLUDED, occluded || undefined]]);
  for (const [name, value] of inFile) {
    const own = TAKEN.test(name) ? name.replace(/^_/, '') : name;
    if (TAKEN.test(name) && own === name && name !== OCCLUDED) continue;
    if (own !== OCCLUDED || (value !== undefined && value !== false)) stated.set(own, value);
  }
  return stated;
}

/** Turns what is stated frame by frame into ranges, and keeps account of what it read and left out. */
export class AttributeReader {
  readonly #read = new Set<string>();
  readonly #unfit = new Set<string>();
  readonly #restless = new Set<string>();

  /** Of one object or of the frames. Equal values are joined across the frames that the series lacks. */
  rangesOf(series: { frame: number; stated?: Stated }[]): AttributeEdit[] {
    const byFrame = [...groupBy(series, ({ frame }) => frame)].sort(([a], [b]) => a - b);
    const byName = new Map<string, AttributeEdit[]>();
    for (const [place, [frame, shapes]] of byFrame.entries()) {
      for (const [name, value] of this.#valuesOf(shapes)) {
        const ranges = byName.get(name) ?? byName.set(name, []).get(name)!;
        const before = ranges.at(-1);
        if (before && before.value === value && before.last === byFrame[place - 1][0]) before.last = frame;
        else ranges.push({ name, value, first: frame, last: frame });
      }
    }
    let room: number = ATTRIBUTE_LIMITS.ranges;
    const withValues = (ranges: AttributeEdit[]): number => ranges.filter(({ value }) => value !== undefined).length;
    return [...byName]
      .sort(([, a], [, b]) => withValues(a) - withValues(b))
      .flatMap(([name, ranges]) => {
        room -= withValues(ranges);
        if (withValues(ranges) > 0) (room < 0 ? this.#restless : this.#read).add(name);
        return room < 0 ? [] : ranges;
      });
  }

  notes(): string[] {
    const told: [Set<string>, string][] = [
      [this.#read, 'Attributes and tags that were read'],
      [this.#unfit, 'Attributes left out, as they are too long, or not true, false, a number or text'],
      [this.#restless, `Attributes left out, as they would make over ${ATTRIBUTE_LIMITS.ranges} ranges`],
    ];
    const quoted = (name: string): string => `"${name.slice(0, ATTRIBUTE_LIMITS.name)}"`;
    return told.flatMap(([names, what]) => (names.size > 0 ? `${what}: ${listSome([...names].map(quoted), 10)}.` : []));
  }

  /** Of an object's several shapes on one frame, the first to give a value counts. */
  #valuesOf(shapes: { stated?: Stated }[]): Map<string, AttributeValue | undefined> {
    const values = new Map<string, AttributeValue | undefined>();
    for (const [name, value] of shapes.flatMap(({ stated = [] }) => [...stated])) {
      if (!isAttributeName(name) || (value !== undefined && !isAttributeValue(value))) this.#unfit.add(name);
      else values.set(name, values.get(name) ?? value);
    }
    return values;
  }
}
