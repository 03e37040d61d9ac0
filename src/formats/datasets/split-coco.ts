/** Parts a COCO, ST-COCO or YouTube-VIS file of many clips into one for each. Their readers check the rest. */
import * as v from 'valibot';
import { baseName, type InputFile, toInputFile } from '../../base/files.ts';
import { folderOf, groupBy, localPath } from '../files/names.ts';
import { readJson } from '../files/text.ts';

const entries = v.array(v.record(v.string(), v.unknown()));
const DOCUMENT = v.looseObject({ images: v.optional(entries), videos: v.optional(entries), annotations: entries });

type Entry = Record<string, unknown>;
/** By the clip's name. A part is written when it is asked for. */
type Parts = Map<string, () => InputFile>;

const known = new WeakMap<InputFile, Promise<Parts>>();

/** Empty for any other JSON file. */
export function splitCoco(file: InputFile): Promise<Parts> {
  if (!known.has(file)) known.set(file, partsOf(file));
  return known.get(file)!;
}

async function partsOf(file: InputFile): Promise<Parts> {
  const document = await readJson(file);
  if (!v.is(DOCUMENT, document)) return new Map();
  const [list, reference] = document.images ? (['images', 'image_id'] as const) : (['videos', 'video_id'] as const);
  const annotationsOf = groupBy(document.annotations, (annotation) => String(annotation[reference]));
  const clips = [...groupBy(document[list] ?? [], clipOf)].filter(([name]) => name !== '');
  return new Map(
    clips.map(([name, own]) => {
      function part(): InputFile {
        const found = own.flatMap(({ id }) => annotationsOf.get(String(id)) ?? []);
        // In YouTube-VIS, an annotation's id is its track's.
        const annotations = list === 'videos' ? found.map((one) => ({ ...one, id: one.id_track ?? one.id })) : found;
        const text = JSON.stringify({ ...(document as object), [list]: own, annotations });
        return toInputFile({ path: file.path, blob: new Blob([text]) });
      }
      return [name, part];
    }),
  );
}

function clipOf({ video, file_name, file_names }: Entry): string {
  const path: unknown = Array.isArray(file_names) ? file_names[0] : file_name;
  return baseName(typeof video === 'string' ? video : typeof path === 'string' ? folderOf(localPath(path)) : '');
}
