/** What every kind of class list is read into, and the checks that they share. */
import { InputError } from '../../../base/errors.ts';
import type { Rgb } from '../../../masks/types.ts';
import { foldName } from '../../files/names.ts';
import { listSome } from '../../reading/wording.ts';
import { CLASS_KEYS, type ListedClass, LONGEST_CLASS_NAME, MOST_CLASSES } from '../classes.ts';

/** One class as its file has it. */
export interface Entry {
  /** For messages: "Line 3". */
  place: string;
  name?: unknown;
  id?: unknown;
  colour?: unknown;
  key?: unknown;
}

export interface Entries {
  entries: Entry[];
  /** Whether the ids are COCO's own, to be kept even where they run from 0. */
  keepsIds?: boolean;
  notes?: string[];
}

export interface ClassList {
  /** In the order of their ids. */
  classes: ListedClass[];
  notes: string[];
}

export type Field = Exclude<keyof Entry, 'place'> | 'red' | 'green' | 'blue';

/** For each field, the headings that stand for it, best first. */
const HEADINGS: Record<Field, RegExp[]> = {
  name: [/^(class|label|category|object)?_?names?$/, /^(class(es)?|labels?|categor(y|ies)|title|display_?name)$/],
  id: [/^(class|label|category|coco)_?(id|index|idx|number|no)$/, /^(id|index|idx|number|no|nr|value|#)$/],
  colour: [/^(colou?r|rgb|hex)(_?(colou?r|rgb|hex|code))?$/],
  key: [/^(hot_?key|shortcut(_?key)?|key)$/],
  red: [/^(r|red)$/],
  green: [/^(g|green)$/],
  blue: [/^(b|blue)$/],
};

/** The index of each field among a table's headings or a record's keys. */
export function findFields(headings: string[]): Partial<Record<Field, number>> {
  const plain = headings.map((heading) => foldName(heading.replace(/\(.*\)|[*:.]+\s*$/g, '')).replace(/[\s-]+/g, '_'));
  const found = Object.entries(HEADINGS).flatMap(([field, patterns]) => {
    const indices = patterns.map((pattern) => plain.findIndex((heading) => pattern.test(heading)));
    return indices.flatMap((index) => (index < 0 ? [] : [[field, index]])).slice(0, 1);
  });
  return Object.fromEntries(found) as Partial<Record<Field, number>>;
}

export function entryOf(place: string, fields: Partial<Record<Field, number>>, values: unknown[]): Entry {
  const at = (field: Field) => values[fields[field] ?? -1];
  const channels = [at('red'), at('green'), at('blue')];
  const colour = at('colour') ?? (channels.every(isBlank) ? undefined : channels);
  return { place, name: at('name'), id: at('id'), key: at('key'), colour };
}

function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

/** Spreadsheets write 3 as `3.0` or `3,00` too. */
export function wholeNumberOf(value: unknown): number | undefined {
  const isScalar = typeof value === 'string' || typeof value === 'number';
  const match = isScalar ? /^([-+]?\d{1,9})([.,]0{1,2})?$/.exec(String(value).trim()) : null;
  return match ? Number(match[1]) : undefined;
}

/** `#f80`, `#ff8800`, `rgb(255, 136, 0)`, `255 136 0` or three numbers. */
export function colourOf(value: unknown): Rgb | undefined {
  if (typeof value === 'string') {
    const hex = /^(?:#|0x)?([\da-f]{6})(?:[\da-f]{2})?$|^#([\da-f]{3})$/i.exec(value.trim());
    if (!hex) return colourOf(value.replace(/^\s*(rgba?)?\s*[([]?|[)\]]?\s*$/gi, '').split(/[\s,;]+/));
    return colourOf((hex[1] ?? hex[2].replace(/./g, '$&$&')).match(/../g)!.map((pair) => parseInt(pair, 16)));
  }
  if (!Array.isArray(value) || value.length < 3 || value.length > 4) return undefined;
  const [red = -1, green = -1, blue = -1] = value.map(wholeNumberOf);
  return [red, green, blue].every((channel) => channel >= 0 && channel <= 255) ? [red, green, blue] : undefined;
}

export function checkEntries(path: string, { entries: all, keepsIds, notes: given = [] }: Entries): ClassList {
  // LabelMe's lists begin with a line for the id -1.
  const entries = all.filter(({ name }) => name !== '__ignore__');
  if (entries.length === 0) throw new InputError(`${path} lists no classes.`);
  if (entries.length > MOST_CLASSES) {
    throw new InputError(`${path} lists ${entries.length} classes. The limit is ${MOST_CLASSES}.`);
  }
  const notes = [...given];
  const names = entries.map((entry) => nameOf(entry, path));
  checkUnique(path, entries, names.map(foldName), (i) => `the class “${names[i]}”`);
  const ids = idsOf(entries, path);
  const colours = entries.map(({ colour }) => colourOf(colour));
  const keys = entries.map(({ key }) => String(wholeNumberOf(key)));
  const usable = keys.map((key, i) => (CLASS_KEYS.includes(key) && keys.indexOf(key) === i ? key : undefined));

  const lacking = (field: 'colour' | 'key', read: unknown[]) =>
    names.filter((_, i) => !isBlank(entries[i][field]) && read[i] === undefined);
  const colourless = lacking('colour', colours);
  const keyless = lacking('key', usable);
  if (colourless.length > 0) notes.push(`New colours, as theirs are not #rrggbb or RGB: ${listSome(colourless)}.`);
  if (keyless.length > 0) notes.push(`Keys are 1 to 9, each used once, so these lost theirs: ${listSome(keyless)}.`);

  const order = ids ? [...ids.keys()].sort((a, b) => ids[a] - ids[b]) : [...names.keys()];
  const fromZero = ids?.[order.at(-1)!] === order.length - 1;
  if (ids && !fromZero) notes.push('COCO exports keep the ids of this list. YOLO counts its classes in order, from 0.');
  const classes = order.map((i) => ({
    name: names[i],
    ...(colours[i] && { colour: colours[i] }),
    ...(usable[i] && { key: usable[i] }),
    ...(ids && (keepsIds || !fromZero) && { cocoId: ids[i] }),
  }));
  return { classes, notes };
}

function nameOf({ place, name }: Entry, path: string): string {
  const text = typeof name === 'string' || typeof name === 'number' ? String(name) : '';
  const plain = text
    .normalize('NFC')
    .replace(/[\u200b\u2060]/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  if (plain === '') throw new InputError(`${place} of ${path} has no class name.`);
  if (plain.length > LONGEST_CLASS_NAME || /\p{Cc}/u.test(plain)) {
    throw new InputError(`${place} of ${path} is not a class name: it is too long, or is not text.`);
  }
  return plain;
}

/** Undefined if the list gives none. */
function idsOf(entries: Entry[], path: string): number[] | undefined {
  if (entries.every(({ id }) => isBlank(id))) return undefined;
  const ids = entries.map(({ place, id }) => {
    const number = wholeNumberOf(id);
    if (number !== undefined && number >= 0) return number;
    const found = isBlank(id) ? 'has no id, as the other classes do' : `has the id ${JSON.stringify(id).slice(0, 40)}`;
    throw new InputError(`${place} of ${path} ${found}. Ids are whole numbers from 0.`);
  });
  checkUnique(path, entries, ids, (i) => `the id ${ids[i]}`);
  return ids;
}

function checkUnique(path: string, entries: Entry[], values: unknown[], describe: (i: number) => string): void {
  const seen = new Map<unknown, Entry>();
  for (const [i, value] of values.entries()) {
    const first = seen.get(value)?.place.toLowerCase();
    if (first) throw new InputError(`${entries[i].place} of ${path} repeats ${describe(i)} of ${first}. Change one.`);
    seen.set(value, entries[i]);
  }
}
