/** Reads one clip's labels from a data set that Maskreel wrote. Its manifest has what the format itself loses. */
import { InputError } from '../../base/errors.ts';
import { isPictureName } from '../../base/file-kinds.ts';
import { baseName, extensionOf, type InputFile, stemOf, toInputFile } from '../../base/files.ts';
import type { ClipLayout, Importer, MaskImport } from '../contract.ts';
import { foldName, objectFolder, safeFileName } from '../files/names.ts';
import { readText } from '../files/text.ts';
import { JOINT, layoutOf } from './layouts.ts';
import { findManifest, type WrittenClip } from './manifest.ts';
import { type OwnClip, ownClips } from './own-clips.ts';
import { splitCoco } from './split-coco.ts';

/** The formats whose classes are only numbers. */
const NUMBERED_CLASSES = ['mots', 'mot'];

/** `others` read the labels themselves. */
export function datasetImporter(others: readonly Importer[]): Importer {
  return {
    id: 'dataset',
    readsPictures: true,
    async read(job, files, clip, options) {
      const { file, dataset } = (await findManifest(files)) ?? {};
      const own = file && dataset && clipFor(ownClips(files, file, dataset), clip);
      if (!own) return undefined;
      const { listed } = own;
      const isWrittenClip = listed.frames === clip.frameNames.length;
      if (listed.renumbered && !isWrittenClip) {
        throw new InputError(
          `The labels of ${listed.name} count the ${listed.frames} frames that were written beside them, and this ` +
            `clip has ${clip.frameNames.length}. Open the data set with its own frames.`,
        );
      }
      const labels = await plainLabels(own, dataset.format);
      for (const importer of others) {
        const found = await importer.read(job, labels, clip, options);
        if (!found) continue;
        // Only pictures say of a frame that it is empty. A data set has no frame that was not segmented.
        const isSparse = !labels.some(({ path }) => isPictureName(path));
        return described(
          isSparse && isWrittenClip ? { ...found, frames: [...clip.frameNames.keys()] } : found,
          listed,
          dataset.format,
        );
      }
      return undefined;
    },
  };
}

function clipFor(clips: OwnClip<InputFile>[], { name }: ClipLayout): OwnClip<InputFile> | undefined {
  const labelled = clips.filter(({ labels }) => labels.length > 0);
  return (
    labelled.find(({ listed }) => listed.name === name) ??
    labelled.find(({ listed }) => listed.title === name) ??
    labelled.find(({ listed }) => foldName(listed.name) === foldName(safeFileName(name))) ??
    (clips.length === 1 ? labelled[0] : undefined)
  );
}

/** As the format's writer would give them for this clip alone, and with every id. */
async function plainLabels({ listed, labels }: OwnClip<InputFile>, format: string): Promise<InputFile[]> {
  const { labels: start = '', shared } = layoutOf({ id: format }).holds(listed);
  const prefix = start.endsWith(JOINT) ? baseName(start) : '';
  const idsOf = new Map(
    Object.entries(listed.lines ?? {}).flatMap(([ids, names]) => names.map((name) => [name, ids.split(' ')] as const)),
  );
  const plain: InputFile[] = [];
  for (const file of labels) {
    if (shared !== undefined && file.path.endsWith(shared)) {
      const part = extensionOf(shared) === 'json' ? (await splitCoco(file)).get(listed.name) : undefined;
      plain.push(part?.() ?? file);
      continue;
    }
    const name = baseName(file.path).slice(prefix.length);
    const renamed = { ...file, path: format === 'ritm' ? inObjectFolder(name) : prefix ? name : file.path };
    const ids = idsOf.get(stemOf(name));
    plain.push(ids ? await withTrackIds(renamed, ids) : renamed);
  }
  return plain;
}

/** From RITM's `FRAME_ID.png`. */
function inObjectFolder(name: string): string {
  const [, frame, id] = /^(.*)_(\d+)\.png$/.exec(name) ?? [];
  return id ? `${objectFolder({ id: Number(id), name: '', colour: [0, 0, 0] })}/${frame}.png` : name;
}

/** As Ultralytics appends them. A file that has gained or lost lines since, or has ids, stays as it is. */
async function withTrackIds(file: InputFile, ids: string[]): Promise<InputFile> {
  const lines = (await readText(file)).trim().split(/\s*[\r\n]\s*/);
  if (lines.length !== ids.length || lines.some((line) => line.split(/\s+/).length % 2 === 0)) return file;
  return toInputFile({ path: file.path, blob: new Blob(lines.map((line, i) => `${line} ${ids[i]}\n`)) });
}

/** A class that the labels name wins, as they may have been edited since. */
function described(found: MaskImport, { objects: classes, details = {} }: WrittenClip, format: string): MaskImport {
  const objects = found.objects.map((object) => {
    const named = NUMBERED_CLASSES.includes(format) ? undefined : object.category;
    return { ...object, ...details[object.id], category: named ?? classes[object.id] ?? object.category };
  });
  return { ...found, objects };
}
