/** Series of one object each, as one set of masks. */
import { flatten, splitLabels } from '../../masks/cropped.ts';
import { davisColour } from '../../masks/palette.ts';
import type { Masks } from '../../masks/types.ts';
import type { ClipLayout, MaskImport } from '../contract.ts';
import { numbersIn } from '../reading/name-numbers.ts';
import { groupBy, parseObjectFolder } from '../files/names.ts';
import { assignIds, RENUMBERED_NOTE } from '../reading/object-ids.ts';
import { stack } from '../reading/stacking.ts';
import { listSome } from '../reading/wording.ts';

interface Layer {
  name: string;
  masks: MaskImport;
}

/** Masks that overlap stay whole. */
export function stackLayers(series: Layer[], clip: ClipLayout): MaskImport {
  const names = series.map(({ name }) => name);
  const ours = names.map(parseObjectFolder);
  const numbers = numbersIn(names);
  const shift = numbers.includes(0) ? 1 : 0;
  const ids = assignIds(
    names[0],
    ours.map((own, i) => own?.id ?? (numbers[i] ?? NaN) + shift),
  );
  const layers = series.map(({ name, masks }, i) => ({ id: ids[i], name: ours[i]?.name ?? name, masks }));
  const present = groupBy(
    layers.flatMap((layer) => (layer.masks.objects.at(0)?.frames ?? []).map((frame) => ({ frame, layer }))),
    ({ frame }) => frame,
  );

  async function masksOn(frame: number): Promise<Masks> {
    const masks: Masks = new Map();
    for (const { layer } of present.get(frame) ?? []) {
      for (const mask of splitLabels(await layer.masks.labels(frame)).values()) masks.set(layer.id, mask);
    }
    return stack(masks, clip);
  }

  const objects = layers.flatMap(({ id, name, masks }) =>
    masks.objects.map((found) => ({ ...found, id, name, colour: davisColour(id) })),
  );
  const notes = ids.some((id, i) => id !== (ours[i]?.id ?? numbers[i] ?? id)) ? [RENUMBERED_NOTE] : [];
  const empty = layers.filter(({ masks }) => masks.objects.length === 0).map(({ name }) => `"${name}"`);
  if (empty.length > 0) notes.push(`Left out, as all their masks are empty: ${listSome(empty, 10)}.`);
  const reading = `Each of ${listSome(names.map((name) => `"${name}"`))} was read as one object.`;
  return {
    objects,
    frames: [...new Set(layers.flatMap(({ masks }) => masks.frames))].sort((a, b) => a - b),
    notes: [...new Set([reading, ...layers.flatMap(({ masks }) => masks.notes), ...notes])],
    masks: masksOn,
    labels: async (frame) => flatten(await masksOn(frame), clip),
  };
}
