/** From files to single pictures with a frame each. */
import { InputError } from '../../base/errors.ts';
import { type InputFile, stemOf } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import type { ClipLayout, ImportOptions, Placement } from '../contract.ts';
import { matchFiles } from '../reading/frame-matching.ts';
import { clipNamePattern, restOf } from '../reading/name-numbers.ts';
import { folderOf, foldName } from '../files/names.ts';
import { withFramesInNames } from './frame-folders.ts';
import { interpret } from './interpret.ts';
import { openMaskFiles } from './open-masks.ts';
import { joinSlices } from './slice-files.ts';
import { framesOfStack } from './stack-frames.ts';
import type { MaskFile, PlacedPicture, Still } from './types.ts';

export interface Placing {
  pictures: PlacedPicture[];
  placements: Placement[];
  notes: string[];
}

export async function placePictures(
  job: Job,
  files: InputFile[],
  clip: ClipLayout,
  options: ImportOptions,
): Promise<Placing> {
  const opened = await openMaskFiles(job, files, clip, options);
  const all = opened.map((file, i): Still => ({ name: files[i].path, paths: [files[i].path], file }));
  const isStack = ({ file }: Still): boolean => file.count !== 1 || file.timestamps !== undefined;
  const stills = all.filter((each) => !isStack(each));
  const stacks = all.filter(isStack);
  // Beside a mask for each frame, a video or a GIF is their preview.
  const readsStills = stills.length > 1 || stacks.length === 0;
  const parts = readsStills
    ? [placeStills(joinSlices(stills, clip), clip, options)]
    : stacks.map(({ name, file }) => placeStack(name, file, clip, options));
  const pictures = parts.flatMap((part) => part.pictures);
  if (pictures.length === 0) throw new InputError(`No picture in ${files[0].path} falls on a frame of this clip.`);
  const leftOut = readsStills
    ? stacks.map(({ name }) => `${name} holds many pictures, and was left out beside single ones.`)
    : stills.map(({ name }) => `${name} was left out, beside a file of many pictures.`);
  const notes = new Set([...leftOut, ...parts.flatMap((part) => part.notes)]);
  return { pictures, placements: parts.flatMap((part) => part.placements), notes: [...notes] };
}

function placeStack(path: string, file: MaskFile, clip: ClipLayout, options: ImportOptions): Placing {
  const { pictureAt, guessed, notes } = framesOfStack(path, file, clip, options);
  const rest = restOf(foldName(stemOf(path)).replace(clipNamePattern(clip.name), ' '));
  const pictures = [...pictureAt].map(([frame, index]): PlacedPicture => {
    const name = `picture ${index} of ${path}`;
    return { path, name, frame, folder: folderOf(path), rest, ...readers(path, file, index, options) };
  });
  const placement = { path, frame: pictures.at(0)?.frame, last: pictures.at(-1)?.frame, ...(guessed && { guessed }) };
  return { pictures, placements: [placement], notes: [...(file.notes ?? []), ...notes] };
}

function placeStills(stills: Still[], clip: ClipLayout, options: ImportOptions): Placing {
  const { names, foldersAreObjects, guessed, notes } = withFramesInNames(
    stills.map(({ name }) => name),
    clip,
    options,
  );
  const chosen = stills.map(({ paths }) =>
    paths.map((path) => options.frameOf?.[path]).find((frame) => frame !== undefined),
  );
  const frameOf = Object.fromEntries(chosen.flatMap((frame, i) => (frame === undefined ? [] : [[names[i], frame]])));
  const matching = matchFiles(names, clip, { ...options, frameOf });
  const placements = stills.flatMap(({ paths }, i) =>
    paths.map((path) => ({ ...matching.placements[i], path, ...(guessed && chosen[i] === undefined && { guessed }) })),
  );
  const pictures = stills.flatMap(({ paths: [path], file }, i): PlacedPicture[] => {
    const frame = matching.frames[i];
    if (frame === undefined) return [];
    const series = { folder: folderOf(names[i]), folderIsObject: foldersAreObjects, rest: matching.rests[i] };
    return [{ path, name: path, frame, ...series, ...readers(path, file, 0, options) }];
  });
  return {
    pictures,
    placements,
    notes: [...stills.flatMap(({ file }) => file.notes ?? []), ...notes, ...matching.notes],
  };
}

function readers(
  path: string,
  { picture, layers }: MaskFile,
  index: number,
  { masksAre }: ImportOptions,
): Pick<PlacedPicture, 'read' | 'layers'> {
  return {
    async read() {
      if (!picture) throw new InputError(`${path} holds a picture for each object, where one mask is wanted.`);
      return interpret(await picture(index), masksAre);
    },
    layers: layers && (() => layers(index)),
  };
}
