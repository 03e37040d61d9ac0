/** Joins COCO, ST-COCO or YouTube-VIS files of one clip each. Only one of them is in memory at a time. */
import { TextSpool, toJson } from '../files/text.ts';

interface Entry {
  id: number;
  [field: string]: unknown;
}

type CocoFile = Partial<Record<'images' | 'videos' | 'annotations' | 'categories', Entry[]>> & { info?: object };

export interface CocoPart {
  /** The clip's, which is the folder of its frames. */
  name: string;
  text: string;
}

/**
 * Ids rise by clip, then by frame, as ST-COCO's loader needs. Categories are joined by name, after `fixed`. A track has
 * its number in its own clip as `id_track`. Plain COCO has no videos, so its `track_id` runs on from clip to clip.
 */
export async function* mergeCoco(
  parts: AsyncIterable<CocoPart> | Iterable<CocoPart>,
  description: string,
  fixed: Entry[] = [],
): AsyncGenerator<string> {
  const annotations = new TextSpool();
  const categories = new Categories(fixed);
  let listed = 0;
  let annotated = 0;
  let tracks = 0;
  let first: CocoFile | undefined;
  for await (const { name, text } of parts) {
    const part = JSON.parse(text) as CocoFile;
    const [list, reference] = part.images ? (['images', 'image_id'] as const) : (['videos', 'video_id'] as const);
    if (!first) yield `{"licenses":[],\n"${list}":[`;
    first ??= { info: part.info };
    const ids = new Map<unknown, number>();
    for (const entry of part[list] ?? []) {
      ids.set(entry.id, ++listed);
      yield `${listed > 1 ? ',' : ''}\n${toJson({ ...inFolder(entry, name), id: listed })}`;
    }
    const categoryOf = new Map<unknown, number>(part.categories?.map((one) => [one.id, categories.idOf(one)]));
    const before = tracks;
    for (const entry of part.annotations ?? []) {
      const track_id = typeof entry.track_id === 'number' ? before + entry.track_id : undefined;
      tracks = Math.max(tracks, track_id ?? 0);
      const links = { [reference]: ids.get(entry[reference]), category_id: categoryOf.get(entry.category_id) };
      const id_track = entry.id_track ?? entry.track_id ?? (list === 'videos' ? entry.id : undefined);
      const merged = { ...entry, id: ++annotated, ...links, track_id, id_track };
      annotations.append(`${annotated > 1 ? ',' : ''}\n${toJson(merged)}`);
    }
  }
  yield `${first ? '' : '{"images":['}],\n"annotations":[`;
  yield* annotations.pieces();
  yield `],\n"categories":${toJson(categories.all)},\n"info":${toJson({ ...first?.info, description })}}\n`;
}

/** Clips of one name, from different folders, each call their own folder and video by it. */
function inFolder(entry: Entry, name: string): Entry {
  const moved = (path: unknown) => `${name}/${String(path).replace(/^.*\//s, '')}`;
  if (Array.isArray(entry.file_names)) return { ...entry, file_names: entry.file_names.map(moved) };
  return { ...entry, file_name: moved(entry.file_name), video: entry.video === undefined ? undefined : name };
}

class Categories {
  readonly all: Entry[] = [];
  readonly #ids = new Map<unknown, number>();
  readonly #taken = new Set<number>();

  constructor(fixed: Entry[]) {
    for (const category of fixed) this.idOf(category);
  }

  /** A new name keeps its id, or else takes the next free one. */
  idOf(category: Entry): number {
    if (this.#ids.has(category.name)) return this.#ids.get(category.name)!;
    let { id } = category;
    while (this.#taken.has(id)) id++;
    this.#ids.set(category.name, id);
    this.#taken.add(id);
    this.all.push({ ...category, id });
    return id;
  }
}
