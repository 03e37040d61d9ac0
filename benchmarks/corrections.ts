/**
 * What tracking only as far as a correction reaches costs in J&F, and saves in time, against tracking every frame
 * again. In each sequence, the worst frame of the first pass is given its true mask.
 *
 *     npx tsx benchmarks/corrections.ts DATASET
 */
import { type InputClip, readInput } from '../cli/input/clips.ts';
import { mean, readLabels, scoreSequence } from '../cli/scoring/davis.ts';
import { cleanUpOnSignals } from '../cli/temporary.ts';
import { Workbench } from '../cli/workbench.ts';
import { regionSimilarity } from '../src/masks/metrics.ts';

const RUNS = ['first', 'partial', 'full'] as const;
type Results = Record<(typeof RUNS)[number], { JF: number; seconds: number }>;

async function measure(bench: Workbench, { name, masks }: InputClip): Promise<Results> {
  const inner = masks.map((truth, frame) => ({ truth, frame })).slice(1, -1);
  const labelsOf = (frame: number) => bench.app.project('labels', frame);
  async function timed(everyFrame: boolean): Promise<number> {
    const began = performance.now();
    await bench.app.project('propagate', { everyFrame, onProgress: bench.app.onProgress });
    return (performance.now() - began) / 1000;
  }

  await bench.importReferences({ name, masks: masks.slice(0, 1) });
  await bench.loadModels();
  const seconds = await timed(true);
  const overlaps: number[] = [];
  for (const { truth, frame } of inner) overlaps.push(regionSimilarity(await labelsOf(frame), await readLabels(truth)));
  const [worst] = inner.splice(overlaps.indexOf(Math.min(...overlaps)), 1);
  const scored = inner.map(({ truth, frame }) => ({
    truth,
    label: `Frame ${frame}`,
    predicted: () => labelsOf(frame),
  }));
  const result = async (taken: number) => ({ seconds: taken, JF: (await scoreSequence(name, masks[0], scored)).JF });
  const first = await result(seconds);
  await bench.importMasks([worst.truth]);
  return { first, partial: await result(await timed(false)), full: await result(await timed(true)) };
}

function print(name: string, all: Results[]): void {
  const columns = RUNS.map((run) => {
    const [JF, seconds] = (['JF', 'seconds'] as const).map((key) => mean(all.map((results) => results[run][key])));
    return `${run} ${JF.toFixed(2)} in ${seconds.toFixed(1)} s`;
  });
  console.log(name.padEnd(20), columns.join(', '));
}

cleanUpOnSignals();
const all: Results[] = [];
await Workbench.run({ backend: 'wasm' }, [], async (bench) => {
  for (const clip of readInput(process.argv[2]).clips) {
    if (clip.masks.length !== clip.files.length) throw new Error(`${clip.name} needs a mask for every frame.`);
    all.push(await bench.withClip(clip, () => measure(bench, clip)));
    print(clip.name, all.slice(-1));
  }
});
print('Mean', all);
