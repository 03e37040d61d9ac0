/** An XMem++ workspace: `images/`, `masks/` and `info.json`. */
import * as v from 'valibot';
import { baseName, type InputFile, stemOf } from '../base/files.ts';
import { LIMITS } from '../base/limits.ts';
import { paletteOf } from '../masks/palette.ts';
import { encodeIndexedPng } from '../masks/png.ts';
import type { ClipLayout, Exporter, Importer } from './contract.ts';
import { eachFrame, encodePhoto } from './writing/export-frames.ts';
import { checkIdsFit } from './writing/objects.ts';
import { folderOf } from './files/names.ts';
import { isPicture } from './pictures/choose-files.ts';
import { importPictures } from './pictures/import-pictures.ts';
import { placePictures } from './pictures/place-pictures.ts';
import { checkShape, readJson, toJson } from './files/text.ts';
import { matchNames } from './reading/frame-matching.ts';
import { listSome } from './reading/wording.ts';

const INFO = v.object({ references: v.nullish(v.array(v.pipe(v.number(), v.integer())), []) });

const RENAMED = /^frame_\d{6}$/;

export const xmemExporter: Exporter = {
  id: 'xmem',
  label: 'XMem++ workspace',
  description: 'Frames, masks and references, to carry on in XMem++.',
  usesEdges: false,
  purposes: ['backup'],
  async *write(job, source) {
    checkIdsFit(source, 'An XMem++ workspace', LIMITS.paletteIds);
    const palette = paletteOf(source.objects);
    const keepsNames = inPlainOrder(source.frames.map((frame) => source.frameNames[frame])).every(
      (i, place) => i === place,
    );
    for (const { frame, name: own } of eachFrame(job, source)) {
      const name = keepsNames ? own : `frame_${String(frame).padStart(6, '0')}`;
      yield { path: `images/${name}.jpg`, data: await encodePhoto(await source.image(frame), 'jpeg') };
      const labels = await source.labels(frame);
      if (labels) yield { path: `masks/${name}.png`, data: encodeIndexedPng(labels, palette) };
    }
    // XMem++ counts the pictures that it finds.
    const references = source.references.map((frame) => source.frames.indexOf(frame));
    const info = { references, num_objects: Math.max(1, ...source.objects.map(({ id }) => id)) };
    yield { path: 'info.json', data: new TextEncoder().encode(toJson(info)) };
  },
};

export const xmemImporter: Importer = {
  id: 'xmem',
  readsPictures: true,
  async read(job, files, clip, options) {
    const workspace = findWorkspace(files, 'masks');
    if (!workspace?.info) return undefined;
    const { root, info, pictures } = workspace;
    const { references: places } = checkShape(INFO, await readJson(info), info, 'XMem++ workspace information');
    const own = picturesIn(files, `${root}images`).map(({ path }) => stemOf(path));
    const byPlace = areRenamed([...own, ...pictures.map(({ path }) => stemOf(path))], clip);
    const { firstNumber = byPlace ? 0 : undefined } = options;
    const {
      pictures: placed,
      placements,
      notes: placing,
    } = await placePictures(job, pictures, clip, { ...options, firstNumber });
    const read = await importPictures(job, placed, clip, options);
    const masks = { ...read, placements, notes: [...read.notes, ...placing] };
    if (places.length === 0) return masks;

    // References count the workspace's own pictures, which may be only some of the clip's frames.
    const frameOf = new Map(placements.map(({ path, frame }) => [stemOf(path), frame]));
    const order =
      own.length > 0 ? inPlainOrder(own).map((i) => frameOf.get(own[i]) ?? -1) : inPlainOrder(clip.frameNames);
    const hasMask = new Set(masks.frames);
    const references = new Set(places.map((place) => order[place]).filter((frame) => hasMask.has(frame)));
    const lost = places.filter((place) => !hasMask.has(order[place]));
    const notes = lost.length > 0 ? [`${info.path} names references that have no mask: ${listSome(lost)}.`] : [];
    return { ...masks, references: [...references].sort((a, b) => a - b), notes: [...masks.notes, ...notes] };
  },
};

/** Whether the names count the clip's frames from 0, in place of their own. */
function areRenamed(names: string[], clip: ClipLayout): boolean {
  return names.every((name) => RENAMED.test(name)) && matchNames(names, clip).every((frame) => frame === undefined);
}

/** The footage of a workspace, and the files for `readMasks`, which are none if it has no masks. */
export function splitXMemWorkspace(files: InputFile[]): { frames: InputFile[]; masks: InputFile[] } | undefined {
  const workspace = findWorkspace(files, 'images');
  if (!workspace) return undefined;
  const { root, info, pictures: frames } = workspace;
  const masks = picturesIn(files, `${root}masks`);
  if (masks.length === 0) return info && { frames, masks };
  return { frames, masks: info ? [...masks, info] : masks };
}

/** Undefined unless exactly one folder of this name has pictures. */
function findWorkspace(
  files: InputFile[],
  name: 'images' | 'masks',
): { root: string; info?: InputFile; pictures: InputFile[] } | undefined {
  const folders = new Set(files.filter(isPicture).map(({ path }) => folderOf(path)));
  const [folder, ...others] = [...folders].filter((path) => baseName(path) === name);
  if (folder === undefined || others.length > 0) return undefined;
  const root = folder.slice(0, -name.length);
  return { root, info: files.find(({ path }) => path === `${root}info.json`), pictures: picturesIn(files, folder) };
}

function picturesIn(files: InputFile[], folder: string): InputFile[] {
  return files.filter((file) => isPicture(file) && folderOf(file.path) === folder);
}

/** The frames as XMem++ orders them: by plain comparison of file names, which puts 10 before 2. */
function inPlainOrder(frameNames: string[]): number[] {
  const files = frameNames.map((name) => `${name}.jpg`);
  return [...files.keys()].sort((a, b) => (files[a] < files[b] ? -1 : 1));
}
