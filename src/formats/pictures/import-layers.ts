/** Files that hold a picture for each object. Masks that overlap stay whole. */
import type { Job } from '../../base/job.ts';
import { cropMask, flatten, resizeMasks } from '../../masks/cropped.ts';
import { davisColour } from '../../masks/palette.ts';
import type { Masks } from '../../masks/types.ts';
import type { ClipLayout, FoundObject, MaskImport } from '../contract.ts';
import { SizeCheck } from '../reading/mask-size.ts';
import { assignIds } from '../reading/object-ids.ts';
import { stack } from '../reading/stacking.ts';
import { listSome } from '../reading/wording.ts';
import { resolveParents } from '../tracks/parents.ts';
import { oneForEachFrame } from './import-pictures.ts';
import { numberedLayer, oneObject } from './numbered-layers.ts';
import type { ObjectLayer, Layers, PlacedPicture } from './types.ts';

export async function importLayers(job: Job, pictures: PlacedPicture[], clip: ClipLayout): Promise<MaskImport> {
  const pictureOf = oneForEachFrame(pictures, clip);
  const frames = [...pictureOf.keys()].sort((a, b) => a - b);
  const sizes = new SizeCheck(clip);
  const reading = new Set(['Each layer was read as one object.']);
  const seen = new Map<string, { object: ObjectLayer['object']; frames: number[] }>();
  for (const [done, frame] of frames.entries()) {
    job.advance('Reading masks', done, frames.length);
    const picture = pictureOf.get(frame)!;
    const found = await layersOf(picture);
    sizes.add(picture.path, found);
    if (found.note) reading.add(found.note);
    const masks = masksOf(found, clip, (_, place) => place);
    for (const [place, { key, object }] of found.layers.entries()) {
      if (!seen.has(key)) seen.set(key, { object, frames: [] });
      if (masks.has(place)) seen.get(key)!.frames.push(frame);
    }
  }

  const marked = [...seen].filter(([, own]) => own.frames.length > 0);
  const ids = assignIds(
    pictures[0].path,
    marked.map(([, { object }]) => object.id),
  );
  const idOf = new Map(marked.map(([key], i) => [key, ids[i]]));
  const parentOf = resolveParents(
    new Map(
      marked.map(([, { object }], i) => [
        ids[i],
        { knownAs: object.id?.toString(), parent: object.parent?.toString() },
      ]),
    ),
  );
  const objects = marked.map(([, { object, frames }], i): FoundObject => {
    const id = ids[i];
    const colour = object.colour ?? davisColour(ids[i]);
    return { ...object, id, colour, sourceColour: colour, parent: parentOf.get(id), frames };
  });

  async function masks(frame: number): Promise<Masks> {
    const picture = pictureOf.get(frame);
    if (!picture) return new Map();
    return stack(
      masksOf(await layersOf(picture), clip, (key) => idOf.get(key)),
      clip,
      { parentOf },
    );
  }
  const empty = [...seen].filter(([key]) => !idOf.has(key)).map(([, { object }]) => `"${object.name}"`);
  const notes = [...reading, ...sizes.notes()];
  if (empty.length > 0) notes.push(`Left out, as all their masks are empty: ${listSome(empty, 10)}.`);
  objects.sort((a, b) => a.id - b.id);
  return { objects, frames, notes, masks, labels: async (frame) => flatten(await masks(frame), clip) };
}

/** An array that has one object on some frame has no axis of objects there. */
async function layersOf({ layers, read, path }: PlacedPicture): Promise<Layers> {
  if (layers) return layers();
  const matte = oneObject(await read(), path);
  return { width: matte.width, height: matte.height, layers: [numberedLayer(1, cropMask(matte))] };
}

/** At the clip's size. */
function masksOf(found: Layers, clip: ClipLayout, idOf: (key: string, place: number) => number | undefined): Masks {
  const masks: Masks = new Map();
  for (const [place, { key, mask }] of found.layers.entries()) {
    const id = idOf(key, place);
    if (mask && id !== undefined) masks.set(id, mask);
  }
  return resizeMasks(masks, found, clip);
}
