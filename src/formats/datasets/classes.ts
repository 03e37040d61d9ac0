/** A data set's one list of classes. Objects name their class, so a project file needs no list to keep it. */
import type { ObjectId, ObjectInfo, Rgb } from '../../masks/types.ts';
import { defaultObjectName, foldName } from '../files/names.ts';

/** Its place in the list is its id: from 0 in YOLO, and from 1 in COCO. */
export interface ObjectClass {
  name: string;
  colour: Rgb;
  /** One of `CLASS_KEYS`. */
  key?: string;
  /** Its id in COCO, where an imported list gave it one of its own. */
  cocoId?: number;
}

export type ListedClass = Pick<ObjectClass, 'name'> & Partial<ObjectClass>;

export const CLASS_KEYS = ['1', '2', '3', '4', '5', '6', '7', '8', '9'];
export const MOST_CLASSES = 30_000;
export const LONGEST_CLASS_NAME = 200;
/** The class of objects that have neither a class nor a name. */
export const PLAIN_CLASS = 'object';

const GOLDEN_ANGLE = 137.508;
const COLOURS_TRIED = 8;

export function findClass<Class extends ListedClass>(classes: readonly Class[], name = ''): Class | undefined {
  const folded = foldName(name);
  return classes.find((one) => foldName(one.name) === folded);
}

/** Appends those that the list lacks, with a colour and a key while keys last. No id changes. */
export function withClasses(classes: readonly ObjectClass[], added: readonly ListedClass[]): ObjectClass[] {
  const all = [...classes];
  const names = new Set(all.map(({ name }) => foldName(name)));
  const taken = new Set([...all, ...added].map(({ key }) => key));
  const freeKeys = CLASS_KEYS.filter((key) => !taken.has(key));
  let highest = [...all, ...added].reduce((most, { cocoId = -1 }) => Math.max(most, cocoId), -1);
  const colours = new Set(all.map(({ colour }) => String(colour)));
  for (const { name, colour = freeColour(all.length, colours), key, cocoId } of added) {
    if (!name.trim() || names.has(foldName(name))) continue;
    names.add(foldName(name));
    colours.add(String(colour));
    const own = { key: key ?? freeKeys.shift(), cocoId: cocoId ?? (highest < 0 ? undefined : ++highest) };
    all.push({
      name: name.trim(),
      colour,
      ...(own.key && { key: own.key }),
      ...(highest >= 0 && { cocoId: own.cocoId }),
    });
  }
  return all;
}

/** After a class has gone, a later one may have the colour of its place. A long list must repeat some. */
function freeColour(place: number, taken: Set<string>): Rgb {
  const next = Array.from({ length: COLOURS_TRIED }, (_, step) => classColour(place + step));
  return next.find((colour) => !taken.has(String(colour))) ?? next[0];
}

/** Hues far apart, and dark enough that overlays can brighten them. */
function classColour(index: number): Rgb {
  const hue = (200 + index * GOLDEN_ANGLE) / 60;
  const channel = (offset: number): number => {
    const along = (offset + hue) % 6;
    return Math.round(168 - 148 * Math.max(0, Math.min(along, 4 - along, 1)));
  };
  return [channel(5), channel(3), channel(1)];
}

/** The class's colour for its first object in a clip, and lighter or darker ones for the others. */
export function shadeOf(colour: Rgb, nth: number): Rgb {
  const toward = nth % 2 ? 255 : 0;
  const share = 0.6 * (1 - 0.62 ** Math.ceil(nth / 2));
  const mix = (channel: number) => Math.round(channel + (toward - channel) * share);
  return [mix(colour[0]), mix(colour[1]), mix(colour[2])];
}

/** The first shade that none of the clip's other objects has. */
export function freeShade(colour: Rgb, others: readonly Pick<ObjectInfo, 'colour'>[]): Rgb {
  const taken = new Set(others.map((other) => String(other.colour)));
  const shades = Array.from({ length: others.length + 1 }, (_, nth) => shadeOf(colour, nth));
  return shades.find((shade) => !taken.has(String(shade))) ?? colour;
}

export interface Classified {
  /** The given list, followed by the classes that these objects add to it. */
  classes: ObjectClass[];
  classOf: Map<ObjectId, string>;
  /** The classes given to objects that had none, which the user should hear of. */
  guessed: string[];
}

export interface ClassRules {
  /** The list as the user made it, before any clip added to it. */
  listed: readonly ObjectClass[];
  /** Object n without a class takes the nth class, as in the masks of semantic segmentation. */
  classFromId?: boolean;
  /** The objects whose class was deleted. No guess gives them another of the list. */
  classless?: readonly ObjectId[];
}

/** Gives each object a class of the list: its own, else its name, else the list's only class, else "object". */
export function classify(
  objects: readonly ObjectInfo[],
  classes: readonly ObjectClass[],
  rules: ClassRules,
): Classified {
  const { listed, classFromId, classless = [] } = rules;
  const guess = ({ id, name }: ObjectInfo): string => {
    if (classless.includes(id)) return PLAIN_CLASS;
    const byId = classFromId ? classWithId(listed, id) : undefined;
    if (byId) return byId.name;
    if (listed.length === 1 && !classFromId) return listed[0].name;
    return name.trim() && name !== defaultObjectName(id) ? name : PLAIN_CLASS;
  };
  const wanted = objects.map((object) => ({ name: object.category?.trim() || guess(object) }));
  const all = withClasses(classes, wanted);
  const names = wanted.map(({ name }) => findClass(all, name)!.name);
  const isGuess = ({ id, name, category }: ObjectInfo) =>
    !category?.trim() && !(classFromId && classWithId(listed, id)) && !findClass(listed, name);
  return {
    classes: all,
    classOf: new Map(objects.map(({ id }, i) => [id, names[i]])),
    guessed: [...new Set(names.filter((_, i) => isGuess(objects[i])))],
  };
}

/** A list that begins with the background counts it as 0, as masks do. */
function classWithId(classes: readonly ObjectClass[], id: ObjectId): ObjectClass | undefined {
  if (classes.some(({ cocoId }) => cocoId !== undefined)) return classes.find(({ cocoId }) => cocoId === id);
  return classes[/^_*(background|void|unlabell?ed)_*$/i.test(classes[0]?.name ?? '') ? id : id - 1];
}
