/** From files to single pictures with a frame each. A file of many pictures covers the frames in order. */
import { InputError } from '../../base/errors.ts';
import { baseName, type InputFile, stemOf } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import type { ClipLayout, ImportOptions, Placement } from '../contract.ts';
import { matchFiles } from '../reading/frame-matching.ts';
import { clipNamePattern, restOf } from '../reading/name-numbers.ts';
import { folderOf, foldName } from '../files/names.ts';
import { isTiff } from '../tiff/contract.ts';
import { framesText } from '../reading/wording.ts';
import { decodeMaskPicture } from './decode.ts';
import { fromRaster } from './from-raster.ts';
import { interpret, looksGrey } from './interpret.ts';
import type { MaskPicture } from './types.ts';

export interface PlacedPicture {
  path: string;
  /** For messages. */
  name: string;
  frame: number;
  folder: string;
  /** What its name says beside its frame. */
  rest: string;
  read: () => Promise<MaskPicture>;
}

interface Stack {
  count: number;
  picture: (index: number) => Promise<MaskPicture>;
}

/** `labelme_export_json` makes a folder for each frame. */
const FRAME_AS_FOLDER = /_json$/;

export async function placePictures(
  job: Job,
  files: InputFile[],
  clip: ClipLayout,
  options: ImportOptions,
): Promise<{ pictures: PlacedPicture[]; placements: Placement[]; notes: string[] }> {
  const { masksAre } = options;
  const [stills, stacks] = [[] as InputFile[], new Map<InputFile, Stack>()];
  for (const [done, file] of files.entries()) {
    job.advance('Looking at the files', done, files.length);
    const stack = await openStack(job, file, options);
    if (stack) stacks.set(file, stack);
    else stills.push(file);
  }
  const notes: string[] = [];
  // Beside a mask for each frame, a video or a GIF is their preview.
  if (stills.length > 1 && stacks.size > 0) {
    notes.push(
      ...[...stacks.keys()].map(({ path }) => `${path} holds many pictures, and was left out beside single ones.`),
    );
    stacks.clear();
  } else if (stacks.size > 0 && stills.length > 0) {
    notes.push(`${stills.pop()!.path} was left out, beside a file of many pictures.`);
  }

  const pictures: PlacedPicture[] = [];
  const placements: Placement[] = [];
  for (const [{ path }, { count, picture }] of stacks) {
    const chosen = options.frameOf?.[path];
    const first = chosen ?? -(options.firstNumber ?? 0);
    const rest = restOf(foldName(stemOf(path)).replace(clipNamePattern(clip.name), ' '));
    const own = Array.from({ length: chosen === null ? 0 : count }, (_, index): PlacedPicture => {
      const name = `picture ${index} of ${path}`;
      return { path, name, frame: first + index, folder: folderOf(path), rest, read: () => picture(index) };
    }).filter(({ frame }) => frame >= 0 && frame < clip.frameNames.length);
    if (own.length > 0 && count !== clip.frameNames.length) {
      const used = framesText(own.map(({ frame }) => frame));
      notes.push(
        `${path} has ${count} pictures, and the clip ${clip.frameNames.length} frames. They went in order to ${used}.`,
      );
    }
    placements.push({ path, frame: own.at(0)?.frame, last: own.at(-1)?.frame });
    for (const picture of own) pictures.push(picture);
  }
  if (stills.length > 0) {
    const names = stills.map(({ path }) =>
      FRAME_AS_FOLDER.test(folderOf(path)) ? `${folderOf(path)}_${baseName(path)}` : path,
    );
    const frameOf = Object.fromEntries(
      stills.flatMap(({ path }, i) =>
        options.frameOf?.[path] === undefined ? [] : [[names[i], options.frameOf[path]]],
      ),
    );
    const matching = matchFiles(names, clip, { ...options, frameOf });
    notes.push(...matching.notes);
    stills.forEach((file, i) => {
      const frame = matching.frames[i];
      placements.push({ ...matching.placements[i], path: file.path });
      if (frame === undefined) return;
      const read = async () => interpret(await decodeMaskPicture(file), masksAre);
      pictures.push({
        path: file.path,
        name: file.path,
        frame,
        folder: folderOf(names[i]),
        rest: matching.rests[i],
        read,
      });
    });
  }
  if (pictures.length === 0) throw new InputError(`No picture in ${files[0].path} falls on a frame of this clip.`);
  return { pictures, placements, notes };
}

/** Undefined for a file of one picture. */
async function openStack(
  job: Job,
  file: InputFile,
  { masksAre, openMoving }: ImportOptions,
): Promise<Stack | undefined> {
  const head = new Uint8Array(await (await file.blob()).slice(0, 4).arrayBuffer());
  if (isTiff(head)) {
    const tiff = await (await import('../tiff/open-tiff.ts')).openTiff(job, file);
    if (tiff.count === 1) return undefined;
    return {
      count: tiff.count,
      picture: async (i) => interpret(fromRaster(await tiff.picture(i), file.path), masksAre),
    };
  }
  const moving = await openMoving?.(job, file);
  if (!moving) return undefined;
  const { count, lossy } = moving;
  return {
    count,
    async picture(index) {
      const { width, height, data } = await moving.picture(index);
      const values = new Uint8Array(data.buffer, data.byteOffset, data.length);
      const picture: MaskPicture = { kind: 'colour', width, height, values, lossy };
      // Compression leaves no exact greys, so a grey video is far more often a matte than labels.
      return interpret(picture, masksAre ?? (lossy && looksGrey(picture) ? 'matte' : undefined));
    },
  };
}
