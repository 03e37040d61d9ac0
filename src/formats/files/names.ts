import type { ObjectInfo } from '../../masks/types.ts';
import type { ClipLayout } from '../contract.ts';

/** Four bytes each at worst, which leaves room under the 255 that file systems allow. */
const LONGEST_NAME = 50;
const FORBIDDEN = /[\p{Cc}\p{Bidi_Control}<>:"/\\|?*]/gu;
/** Windows' devices, with any extension. */
const RESERVED = /^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)/i;

/** Typed text as one file name that is valid on Windows, macOS and Linux. Letters of any script stay. */
export function safeFileName(text: string, fallback = 'untitled'): string {
  const plain = text.toWellFormed().replace(FORBIDDEN, '_');
  const name = [...plain.normalize('NFC')]
    .slice(0, LONGEST_NAME)
    .join('')
    .replace(/^[\s.]+|[\s.]+$/g, '');
  return RESERVED.test(name) ? `_${name}` : name || fallback;
}

/** A file's or a folder's own name, changed only as far as some system would refuse or hide it. */
export function portableName(name: string): string {
  const plain = name
    .toWellFormed()
    .replace(FORBIDDEN, '_')
    .replace(/^\.|[. ]$/g, '_');
  return RESERVED.test(plain) || plain === '' ? `_${plain}` : plain;
}

/** Numbers the names that an earlier one has, whatever their case. */
export function uniqueNames(wishes: readonly string[]): string[] {
  const wished = new Set(wishes.map(foldName));
  const given = new Set<string>();
  return wishes.map((wish) => {
    let name = wish;
    const isTaken = () => given.has(foldName(name)) || (name !== wish && wished.has(foldName(name)));
    for (let number = 2; isTaken(); number++) name = `${wish}-${number}`;
    given.add(foldName(name));
    return name;
  });
}

/** Each path with portable parts, and none twice. Those that were portable already come first in line for their own. */
export function portablePaths(
  paths: readonly string[],
  clean = (path: string) => path.split('/').map(portableName).join('/'),
): string[] {
  const wishes = paths.map((path) => clean(path));
  const isChanged = (i: number) => Number(wishes[i] !== paths[i]);
  const order = [...paths.keys()].sort((a, b) => isChanged(a) - isChanged(b));
  for (const [place, name] of uniqueNames(order.map((i) => wishes[i])).entries()) wishes[order[place]] = name;
  return wishes;
}

/** What clips are called in an export. */
export function fileNamesOf(names: readonly string[]): string[] {
  return uniqueNames(names.map((name) => safeFileName(name, 'clip')));
}

export function defaultObjectName(id: number): string {
  return `Object ${id}`;
}

/** The id keeps objects of one name apart. */
export function objectFolder({ id, name }: ObjectInfo): string {
  return `object_${String(id).padStart(3, '0')}_${safeFileName(name, defaultObjectName(id))}`;
}

export function parseObjectFolder(folder: string): { id: number; name: string } | undefined {
  const match = /^object_(\d{3,5})_(.+)$/s.exec(folder);
  return match ? { id: Number(match[1]), name: match[2] } : undefined;
}

/** What annotation files call a frame: its own file, or the one that the `frames` export writes. */
export function frameFileName(clip: ClipLayout, frame: number): string {
  return clip.fileNames?.[frame] ?? `${clip.frameNames[frame]}.png`;
}

/** Without the final slash; empty at the top level. */
export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

/** A path or address that a file from another machine holds, with `/` between its folders. */
export function localPath(path: string): string {
  if (!/^[a-z][a-z\d]+:\/\//i.test(path)) return path.replaceAll('\\', '/');
  const address = path.replace(/\?(?!d=).*/, '');
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

/** macOS stores accents as separate characters, and Windows ignores case. */
export function foldName(name: string): string {
  return name.normalize('NFC').toLowerCase().trim();
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}
