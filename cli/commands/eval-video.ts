import { join } from 'node:path';
import { Option } from 'commander';
import { InputError } from '../../src/base/errors.ts';
import type { FootageInfo } from '../../src/media/contract.ts';
import type { SuggestOptions } from '../../src/studio/contract.ts';
import { type InputClip, readInput } from '../input/clips.ts';
import { type DiskFile, isFolder, isPicture, requireFolder } from '../input/disk.ts';
import { defineCommand, ruleOption, type SharedOptions, wholeNumber } from '../flags/options.ts';
import { printSequence, printTotal, type ScoredFrame, scoreSequence, type SequenceScores } from '../scoring/davis.ts';
import { frameFinder } from '../scoring/match-frames.ts';
import { rankCorrelation } from '../scoring/rank-correlation.ts';
import { takeShard } from '../flags/shard.ts';
import { warn } from '../terminal.ts';
import { withTrackingOptions } from '../flags/tracking-options.ts';
import { Workbench } from '../workbench.ts';

interface VideoOptions extends SharedOptions, Pick<SuggestOptions, 'rule'> {
  references: number;
  choose: 'even' | 'suggested';
}

type Judged = [estimatedQuality: number, J: number];

interface Annotation {
  frame: number;
  file: DiskFile;
}

export const evalVideo = defineCommand('video', 'segment a data set from a few masks, and score the frames not given')
  .argument('<dataset>', 'a folder with JPEGImages/<sequence>/ and Annotations/<sequence>/')
  .option('--references <n>', 'how many annotated frames to give, the first among them', wholeNumber(1), 1)
  .addOption(new Option('--choose <how>', 'which frames').choices(['even', 'suggested']).default('even'))
  .addOption(ruleOption())
  .action(async (path: string, options: VideoOptions) => {
    requireFolder(path);
    if (!isFolder(join(path, 'JPEGImages'))) throw new InputError(`${path} is no data set: it has no JPEGImages.`);
    const clips = takeShard(readInput(path).clips, options.shard);
    if (clips.length === 0) throw new InputError(`This shard of ${path} has no sequence.`);
    const bare = clips.find(({ masks }) => !masks.some((mask) => isPicture(mask.path)));
    if (bare) throw new InputError(`The sequence ${bare.name} has no mask in ${join(path, 'Annotations')}.`);

    const sequences: SequenceScores[] = [];
    const judged: Judged[] = [];
    const backend = await Workbench.run(options, ['tracker'], async (bench) => {
      for (const clip of clips) {
        sequences.push(await bench.withClip(clip, (footage) => evaluate(bench, clip, footage, options, judged)));
        printSequence(options, sequences.at(-1)!);
      }
      return bench.backend?.name;
    });
    const qualityCorrelation = rankCorrelation(judged);
    printTotal(options, sequences, { backend, qualityCorrelation });
    if (!options.json && qualityCorrelation !== undefined) {
      warn(`Rank correlation of estimated quality with J: ${qualityCorrelation.toFixed(2)}`);
    }
  });
withTrackingOptions(evalVideo);

async function evaluate(
  bench: Workbench,
  clip: InputClip,
  footage: FootageInfo,
  options: VideoOptions,
  judged: Judged[],
) {
  const annotations = annotationsOf(clip, footage);
  const given = options.choose === 'even' ? evenlySpaced(annotations, options.references) : annotations.slice(0, 1);
  // The benchmarks' protocol has nobody to ask about a shot.
  await bench.removeCuts();
  await bench.importReferences({ name: clip.name, masks: given.map(({ file }) => file) });
  await bench.propagate('enter');
  if (options.choose === 'suggested' && options.references > 1) {
    const suggested = await bench.suggest({ rule: options.rule, count: options.references - 1 });
    const further = nearestTo(suggested, annotations.slice(1));
    given.push(...further);
    await bench.importMasks(further.map(({ file }) => file));
    await bench.propagate('enter');
  }
  const scored = annotations.slice(1, -1).filter((annotation) => !given.includes(annotation));
  const qualities = await bench.app.project('qualities');
  const frames = scored.map(({ frame, file }): ScoredFrame => ({
    truth: file,
    label: `The mask of frame ${footage.frameNames[frame]}`,
    predicted: () => bench.app.project('labels', frame),
    onScore(id, J) {
      const quality = qualities[frame]?.[id];
      if (quality !== undefined) judged.push([quality, J]);
    },
  }));
  const references = given.map(({ frame }) => frame);
  return { ...(await scoreSequence(clip.name, annotations[0].file, frames)), references };
}

function annotationsOf({ name, masks }: InputClip, { frameNames }: FootageInfo): Annotation[] {
  const find = frameFinder(frameNames);
  const annotations = masks
    .filter(({ path }) => isPicture(path))
    .map((file) => {
      const frame = find(file.path);
      if (frame === undefined) throw new InputError(`${file.path} matches no frame of ${name}.`);
      return { frame, file };
    });
  return annotations.sort((a, b) => a.frame - b.frame);
}

/** From the first to the last. */
function evenlySpaced(annotations: Annotation[], wanted: number): Annotation[] {
  const count = Math.min(wanted, annotations.length);
  const step = (annotations.length - 1) / Math.max(1, count - 1);
  return Array.from({ length: count }, (_, index) => annotations[Math.round(index * step)]);
}

/** A different annotation for each frame, since not every frame need have one. */
function nearestTo(frames: number[], annotations: Annotation[]): Annotation[] {
  const left = [...annotations];
  return frames.flatMap(
    (frame) => left.sort((a, b) => Math.abs(a.frame - frame) - Math.abs(b.frame - frame)).shift() ?? [],
  );
}
