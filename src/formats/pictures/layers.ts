/** Series of one object each, as one set of masks. */
import type { Job } from '../../base/job.ts';
import { areas, emptyLabels } from '../../masks/label-map.ts';
import { davisColour } from '../../masks/palette.ts';
import type { ClipLayout, MaskImport } from '../contract.ts';
import { numbersIn } from '../reading/name-numbers.ts';
import { groupBy, parseObjectFolder } from '../files/names.ts';
import { assignIds } from '../reading/object-ids.ts';
import { Overlaps } from '../reading/overlaps.ts';
import { listSome } from '../reading/wording.ts';

interface Layer {
  name: string;
  masks: MaskImport;
}

/** Where they overlap, the smaller is on top. */
export async function stackLayers(job: Job, series: Layer[], clip: ClipLayout): Promise<MaskImport> {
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

  async function stack(frame: number) {
    const parts = [];
    for (const { layer } of present.get(frame) ?? []) {
      const own = await layer.masks.labels(frame);
      parts.push({ id: layer.id, data: own.data, outside: areas(own)[0] });
    }
    const labels = emptyLabels(clip);
    let overlapped = false;
    for (const { id, data } of parts.sort((a, b) => a.outside - b.outside)) {
      for (let i = 0; i < data.length; i++) {
        if (!data[i]) continue;
        overlapped ||= labels.data[i] !== 0;
        labels.data[i] = id;
      }
    }
    return { labels, overlapped };
  }

  const overlaps = new Overlaps();
  const shared = [...present].filter(([, own]) => own.length > 1);
  for (const [done, [frame, own]] of shared.entries()) {
    job.advance('Checking masks', done, shared.length);
    const { labels, overlapped } = await stack(frame);
    overlaps.add(
      frame,
      own.map(({ layer }) => layer.id),
      labels,
      overlapped,
    );
  }
  const { objects, notes } = overlaps.settle(
    layers.flatMap(({ id, name, masks }) =>
      masks.objects.map((found) => ({ ...found, id, name, colour: davisColour(id) })),
    ),
  );
  const empty = layers.filter(({ masks }) => masks.objects.length === 0).map(({ name }) => `"${name}"`);
  if (empty.length > 0) notes.push(`Left out, as all their masks are empty: ${listSome(empty, 10)}.`);
  const reading = `Each of ${listSome(names.map((name) => `"${name}"`))} was read as one object.`;
  return {
    objects,
    frames: [...new Set(layers.flatMap(({ masks }) => masks.frames))].sort((a, b) => a - b),
    notes: [...new Set([reading, ...layers.flatMap(({ masks }) => masks.notes), ...notes])],
    labels: async (frame) => (await stack(frame)).labels,
  };
}
