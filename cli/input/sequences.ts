/** DAVIS-style data sets on disk. Only their folders are listed: a shard has no business with the other shards' files. */
import { join } from 'node:path';
import { findSequences } from '../../src/formats/datasets/find-clips.ts';
import { FRAMES_FOLDER, MASKS_FOLDER, RESOLUTIONS } from '../../src/formats/datasets/sequences.ts';
import { type Split, splitCalled } from '../../src/formats/datasets/split.ts';
import { isFolder, listFolder } from './disk.ts';

export interface SequenceFolders {
  name: string;
  split?: Split;
  frames: string;
  masks?: string;
}

function folderCalled(pattern: string, root: string): string | undefined {
  const name = isFolder(root) && listFolder(root).folders.find((one) => new RegExp(`^${pattern}$`).test(one));
  return name ? join(root, name) : undefined;
}

export const framesFolderIn = (root: string): string | undefined => folderCalled(FRAMES_FOLDER, root);
export const masksFolderIn = (root: string): string | undefined => folderCalled(MASKS_FOLDER, root);

/** Steps into DAVIS's level for the resolution, if there is one. */
export function sequenceRoot(folder: string): string {
  const levels = RESOLUTIONS.map((level) => join(folder, level));
  return levels.find((level) => isFolder(level) && listFolder(level).folders.length > 0) ?? folder;
}

/** The folders that hold a data set: its own, as `''`, or one for each split, as YouTube-VOS has them. */
export function sidesOf(root: string): string[] {
  if (framesFolderIn(root)) return [''];
  return isFolder(root)
    ? listFolder(root).folders.filter((name) => splitCalled(name) && framesFolderIn(join(root, name)))
    : [];
}

/** `masks` takes the place of the data set's own annotations. */
export function sequencesIn(root: string, masks: string | undefined): SequenceFolders[] {
  const standIns = sidesOf(root).flatMap((side) => {
    const given = masks !== undefined && isFolder(join(masks, side)) ? join(masks, side) : masks;
    const annotations = given === undefined ? masksFolderIn(join(root, side)) : (masksFolderIn(given) ?? given);
    const top = side && `${side}/`;
    return [
      ...standInsFor(framesFolderIn(join(root, side)), `${top}JPEGImages`),
      ...standInsFor(annotations, `${top}Annotations`),
    ];
  });
  return findSequences(standIns).map(({ name, split, files, masks }) => {
    return { name, split, frames: files[0].folder, masks: masks.at(0)?.folder };
  });
}

/** One picture's path for each folder that may be a sequence's. */
function standInsFor(folder: string | undefined, path: string): { path: string; folder: string }[] {
  return (folder !== undefined && isFolder(folder) ? listFolder(folder).folders : []).flatMap((name) => {
    const own = join(folder!, name);
    // One of DAVIS's sequences is called `train`.
    const inner = RESOLUTIONS.includes(name) || splitCalled(name) ? listFolder(own).folders : [];
    if (inner.length === 0) return { path: `${path}/${name}/0.png`, folder: own };
    return inner.map((one) => ({ path: `${path}/${name}/${one}/0.png`, folder: join(own, one) }));
  });
}
