/** Joins COCO, ST-COCO or YouTube-VIS files of one clip each. Only one of them is in memory at a time. */
import { TextSpool, toJson } from '../files/text.ts';

interface Entry {
  id: number;
  [field: string]: unknown;
}

export type CocoFile = Partial<Record<'images' | 'videos' | 'annotations', Entry[]>> & { info?: object };

/** The parts must share their category ids. Other ids rise by clip, then by frame, as ST-COCO's loader needs. */
export async function* mergeCoco(
  parts: AsyncIterable<CocoFile>,
  list: 'images' | 'videos',
  { name, categories }: { name: string; categories: object[] },
): AsyncGenerator<string> {
  const annotations = new TextSpool();
  const reference = list === 'images' ? 'image_id' : 'video_id';
  let [listed, annotated, tracks] = [0, 0, 0];
  let info: object | undefined;
  yield `{"licenses":[],"categories":${toJson(categories)},\n"${list}":[`;
  for await (const part of parts) {
    info ??= part.info;
    const ids = new Map<unknown, number>();
    for (const entry of part[list] ?? []) {
      ids.set(entry.id, ++listed);
      yield `${listed > 1 ? ',' : ''}\n${toJson({ ...entry, id: listed })}`;
    }
    // Plain COCO has no videos, so only its number keeps a track apart from another clip's.
    const before = tracks;
    for (const entry of part.annotations ?? []) {
      const track_id = typeof entry.track_id === 'number' ? before + entry.track_id : undefined;
      tracks = Math.max(tracks, track_id ?? 0);
      const merged = { ...entry, id: ++annotated, [reference]: ids.get(entry[reference]), track_id };
      annotations.append(`${annotated > 1 ? ',' : ''}\n${toJson(merged)}`);
    }
  }
  yield '],\n"annotations":[';
  yield* annotations.pieces();
  yield `],\n"info":${toJson({ ...info, description: name })}}\n`;
}
