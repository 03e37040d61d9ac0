/** The clips of a data set that Maskreel wrote, found by its manifest and its format's layout. */
import { isPictureName } from '../../base/file-kinds.ts';
import { baseName, extensionOf, isSystemFile } from '../../base/files.ts';
import { JOINT, layoutOf } from './layouts.ts';
import { type Dataset, rootOf, type WrittenClip } from './manifest.ts';

export interface OwnClip<File> {
  listed: WrittenClip;
  /** Each with the path `CLIP/FRAME.jpg`, so that the clip and its frames have the names that they had. */
  frames: File[];
  /** With the files that it shares with other clips, last. */
  labels: File[];
  /** The frames and labels as they were given. */
  originals: File[];
}

/** One for each clip that the manifest lists, with whatever of its files is there. */
export function ownClips<File extends { path: string }>(
  files: readonly File[],
  manifest: File,
  dataset: Dataset,
): OwnClip<File>[] {
  const root = rootOf(manifest);
  const inside = files.filter(({ path }) => path.startsWith(root) && !isSystemFile(path));
  const byPath = new Map(inside.map((file) => [file.path.slice(root.length), file]));
  const holdings = dataset.clips.map((listed) => layoutOf({ id: dataset.format }).holds(listed));
  const clips = dataset.clips.map((listed): OwnClip<File> => ({ listed, frames: [], labels: [], originals: [] }));
  const framesAt = new Map(holdings.map(({ frames }, i) => [frames, clips[i]]));
  const labelsAt = new Map(holdings.map(({ labels }, i) => [labels, clips[i]]));

  for (const [path, file] of byPath) {
    const start = startsOf(path).find((one) => (isPictureName(path) && framesAt.has(one)) || labelsAt.has(one));
    if (start === undefined) continue;
    const isFrame = isPictureName(path) && framesAt.has(start);
    const clip = (isFrame ? framesAt : labelsAt).get(start)!;
    clip.originals.push(file);
    if (isFrame) clip.frames.push({ ...file, path: `${clip.listed.name}/${baseName(path.slice(start.length))}` });
    else clip.labels.push(file);
  }
  for (const [i, { shared }] of holdings.entries()) {
    const file = byPath.get(shared ?? '');
    if (file) for (const list of [clips[i].labels, clips[i].originals]) list.push(file);
  }
  return clips;
}

/** The beginnings that a layout may know a path by, longest first: a clip may itself be called `a--b`. */
function startsOf(path: string): string[] {
  const ends = [...path.matchAll(new RegExp(`(?<=/|${JOINT})`, 'g'))].map(({ index }) => index);
  return [path.length - extensionOf(path).length, ...ends.reverse()].map((end) => path.slice(0, end));
}
