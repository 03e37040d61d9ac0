/** Class lists in YAML or JSON: YOLO's `data.yaml`, COCO's categories, CVAT's labels, or a bare list or map. */
import { InputError } from '../../../base/errors.ts';
import { colourOf, type Entries, type Entry, entryOf, findFields, wholeNumberOf } from './entries.ts';

const LISTS = ['names', 'categories', 'classes', 'labels', 'classnames', 'id2label', 'labelmap'];
/** How far inside a document its list may lie. */
const DEEPEST = 3;

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

export function readDocument(document: unknown, path: string): Entries {
  const { key, list } = findList(document, DEEPEST) ?? { list: document };
  const entries = Array.isArray(list) ? list.map(itemEntry) : isRecord(list) ? mapEntries(list, !key) : undefined;
  if (!entries) throw new InputError(`${path} has no list of classes, under ${LISTS.slice(0, 4).join(', ')} or alone.`);
  const count = isRecord(document) ? wholeNumberOf(document.nc) : undefined;
  if (count !== undefined && count !== entries.length) {
    throw new InputError(`${path} says that there are ${count} classes (nc), and names ${entries.length}.`);
  }
  // The ids of CVAT's labels and Supervisely's classes are their databases'.
  const isDatabaseRow = (item: unknown) => isRecord(item) && ('attributes' in item || 'shape' in item);
  if (Array.isArray(list) && list.some(isDatabaseRow)) for (const entry of entries) entry.id = undefined;
  const keepsIds =
    key === 'categories' || (Array.isArray(list) && list.some((item) => isRecord(item) && 'cocoId' in item));
  return { entries, keepsIds };
}

function findList(value: unknown, depth: number): { key?: string; list: unknown } | undefined {
  if (!isRecord(value) || Array.isArray(value) || depth === 0) return undefined;
  const own = new Map(Object.entries(value).map(([key, list]) => [key.toLowerCase().replace(/[\s_-]/g, ''), list]));
  const key = LISTS.find((key) => isRecord(own.get(key)));
  if (key) return { key, list: own.get(key) };
  if (own.get('names') === '') return { key: 'names', list: [] };
  return [...own.values()].map((inner) => findList(inner, depth - 1)).find(Boolean);
}

function itemEntry(item: unknown, i: number): Entry {
  const place = `Class ${i + 1}`;
  return isRecord(item) ? entryOf(place, findFields(Object.keys(item)), Object.values(item)) : { place, name: item };
}

/** Id to name, name to id, or name to colour. */
function mapEntries(map: Record<string, unknown>, isWholeFile: boolean): Entry[] | undefined {
  const pairs = Object.entries(map).map(([key, value]) => ({ place: `Entry “${key.slice(0, 40)}”`, key, value }));
  if (pairs.every(({ key }) => wholeNumberOf(key) !== undefined)) {
    return pairs.map(({ place, key, value }, i) => ({ ...itemEntry(value, i), place, id: key }));
  }
  if (isWholeFile && 'nc' in map) return undefined;
  if (pairs.every(({ value }) => wholeNumberOf(value) !== undefined && !colourOf(value))) {
    return pairs.map(({ place, key, value }) => ({ place, name: key, id: value }));
  }
  if (!pairs.every(({ value }) => colourOf(value))) return undefined;
  return pairs.map(({ place, key, value }) => ({ place, name: key, colour: value }));
}
