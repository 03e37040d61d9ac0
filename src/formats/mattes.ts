/** One folder for each object, with one grey picture for each frame. */
import { InputError } from '../base/errors.ts';
import { baseName, compareNames, type InputFile, stemOf } from '../base/files.ts';
import { emptyLabels, matteOf } from '../masks/label-map.ts';
import { applyEdges, hasEdges } from '../masks/morphology.ts';
import { davisColour } from '../masks/palette.ts';
import { encodeGreyPng } from '../masks/png.ts';
import type { EdgeSettings, LabelMap, Matte, ObjectId } from '../masks/types.ts';
import type { Exporter, FoundObject, Importer, MaskImport } from './contract.ts';
import { eachFrame, labelsOrEmpty } from './export-frames.ts';
import { numbersIn } from './frame-matching.ts';
import { folderOf, groupBy, objectFolder, parseObjectFolder } from './names.ts';
import { assignIds } from './object-ids.ts';
import { chooseMaskFiles } from './pictures/choose-files.ts';
import { importPictures, requireObjects } from './pictures/import-pictures.ts';

export function withEdges(matte: Matte, edges: EdgeSettings): Matte {
  return hasEdges(edges) ? applyEdges(matte, edges) : matte;
}

export const mattesExporter: Exporter = {
  id: 'mattes',
  label: 'Mattes',
  description: 'A black and white PNG sequence for each object.',
  usesEdges: true,
  looksLike: 'matte',
  async *write(job, source, { edges }) {
    for (const { frame, name } of eachFrame(job, source)) {
      const labels = await labelsOrEmpty(source, frame);
      for (const object of source.objects) {
        const matte = withEdges(matteOf(labels, object.id), edges);
        yield { path: `${objectFolder(object)}/${name}.png`, data: encodeGreyPng(matte) };
      }
    }
  },
};

export const softExporter: Exporter = {
  id: 'soft',
  label: 'Soft mattes',
  description: "A grey PNG sequence for each object, with the tracker's soft edges.",
  usesEdges: true,
  usesMatting: true,
  purposes: ['editing'],
  looksLike: 'matte',
  async *write(job, source, { edges }) {
    for (const { frame, name } of eachFrame(job, source)) {
      for (const object of source.objects) {
        const matte = withEdges(await source.softMatte(frame, object.id), edges);
        yield { path: `${objectFolder(object)}/${name}.png`, data: encodeGreyPng(matte) };
      }
    }
  },
};

/** Reads our own mattes and cut-outs, and any other folders that repeat one another's file names. */
export const mattesImporter: Importer = {
  id: 'mattes',
  async read(job, files, clip, options) {
    const { chosen, notes } = chooseMaskFiles(files, clip);
    const folders = [...groupBy(chosen, ({ path }) => folderOf(path))].sort(([a], [b]) => compareNames(a, b));
    const names = folders.map(([folder]) => baseName(folder));
    const ours = names.map(parseObjectFolder);
    const allOurs = folders.length > 0 && ours.every(Boolean);
    if (!allOurs && !repeatNames(folders.map(([, pictures]) => pictures))) return undefined;

    const numbers = numbersIn(names);
    const shift = numbers.includes(0) ? 1 : 0;
    const ids = assignIds(
      folders[0][0],
      ours.map((own, i) => own?.id ?? (numbers[i] ?? NaN) + shift),
    );
    const layers: Layer[] = [];
    for (const [i, [folder, pictures]] of folders.entries()) {
      const masks = await importPictures(job, pictures, clip, options, allOurs);
      if (masks.objects.length > 1) {
        throw new InputError(
          `${folder} holds masks of several objects, and other folders have masks of the same frames. Choose one folder.`,
        );
      }
      layers.push({ id: ids[i], name: ours[i]?.name ?? names[i], masks });
    }
    const allNotes = [...notes, 'Each folder was read as one object.', ...layers.flatMap(({ masks }) => masks.notes)];
    const frames = [...new Set(layers.flatMap(({ masks }) => masks.frames))].sort((a, b) => a - b);
    const labels = (frame: number): Promise<LabelMap> => stack(layers, frame, emptyLabels(clip));
    return requireObjects({ objects: layers.flatMap(objectOf), frames, notes: [...new Set(allNotes)], labels }, chosen);
  },
};

interface Layer {
  id: ObjectId;
  name: string;
  masks: MaskImport;
}

function repeatNames(folders: InputFile[][]): boolean {
  const stems = folders.flatMap((files) => [...new Set(files.map(({ path }) => stemOf(path)))]);
  return new Set(stems).size < stems.length;
}

function objectOf({ id, name, masks }: Layer): FoundObject[] {
  return masks.objects.map((found) => ({ ...found, id, name, colour: davisColour(id) }));
}

/** Where mattes overlap, the later folder wins. */
async function stack(layers: Layer[], frame: number, labels: LabelMap): Promise<LabelMap> {
  for (const { id, masks } of layers) {
    const { data } = await masks.labels(frame);
    for (let i = 0; i < data.length; i++) if (data[i]) labels.data[i] = id;
  }
  return labels;
}
