/**
 * The mean IoU of one click at the heart of each object, and of the best of the extents on offer. DATASET has
 * `images/` and `masks/`, with indexed masks of the same names that may hold several objects.
 *
 *     npx tsx benchmarks/first-click.ts DATASET [QUALITY]
 */
import { join } from 'node:path';
import { picturesIn } from '../cli/input/disk.ts';
import type { SharedOptions } from '../cli/flags/options.ts';
import { mean, readLabels } from '../cli/scoring/davis.ts';
import { cleanUpOnSignals } from '../cli/temporary.ts';
import { Workbench } from '../cli/workbench.ts';
import { emptyLabels, idsIn } from '../src/masks/label-map.ts';
import { regionSimilarity } from '../src/masks/metrics.ts';
import type { LabelMap, Matte, ObjectId } from '../src/masks/types.ts';
import { EXTENTS } from '../src/networks/contract.ts';
import { nextClick } from '../src/vos/interaction/simulated-clicks.ts';

const [folder, quality] = process.argv.slice(2);
const [images, masks] = ['images', 'masks'].map((name) => picturesIn(join(folder, name)));
const only = (labels: LabelMap, id: ObjectId): Matte => ({
  ...labels,
  data: Uint8Array.from(labels.data, (one) => Number(one === id)),
});
const scores: number[][] = [];

cleanUpOnSignals();
await Workbench.run({ backend: 'wasm', quality } as SharedOptions, [], async (bench) => {
  for (const [index, image] of images.entries()) {
    const labels = await readLabels(masks[index]);
    await bench.withClip({ name: image.path, files: [image] }, async () => {
      for (const truth of idsIn(labels).map((id) => only(labels, id))) {
        const object = await bench.app.project('addObject');
        const click = { ...nextClick({ truth, predicted: emptyLabels(labels) })!, take: true };
        const ious: number[] = [];
        for (const extent of [undefined, ...EXTENTS]) {
          await bench.app.project('prompt', 0, object, { ...click, extent });
          ious.push(regionSimilarity(only(await bench.app.project('labels', 0), object), truth));
        }
        scores.push(ious);
      }
    });
  }
});
const [offered, best] = [mean(scores.map(([first]) => first)), mean(scores.map((ious) => Math.max(...ious)))];
console.log(`${scores.length} objects: IoU ${offered.toFixed(3)}, and ${best.toFixed(3)} for the best extent`);
