import { Option } from 'commander';
import { InputError } from '../../src/base/errors.ts';
import { isPictureName } from '../../src/base/file-kinds.ts';
import { listSome } from '../../src/formats/reading/wording.ts';
import { downloadExport } from '../browser/download.ts';
import { defineCommand, overwriteOption, ruleOption, type SharedOptions, wholeNumber } from '../flags/options.ts';
import { takeShard } from '../flags/shard.ts';
import { withTrackingOptions } from '../flags/tracking-options.ts';
import { type Input, readInput } from '../input/clips.ts';
import { framesFolderIn, sidesOf } from '../input/sequences.ts';
import { runBatch } from '../output/batch.ts';
import { openDestination } from '../output/destination.ts';
import { OutputJob } from '../output/job.ts';
import { noFrameToScore, printSequence, printTotal } from '../scoring/davis.ts';
import { rankCorrelation } from '../scoring/rank-correlation.ts';
import {
  metaIn,
  type SplitFolder,
  partOf,
  seenClasses,
  seenOption,
  type SplitFlags,
  splitOption,
} from '../scoring/splits.ts';
import { evaluate, type Evaluation, type ProtocolOptions } from '../scoring/video-protocols.ts';
import { counted, printResult, warn } from '../terminal.ts';
import { Workbench } from '../workbench.ts';

interface VideoOptions extends SharedOptions, ProtocolOptions, SplitFlags {
  out?: string;
  overwrite?: boolean;
}

export const evalVideo = defineCommand('video', 'segment a data set from a few masks, and score the frames not given')
  .argument('<dataset>', "DAVIS, YouTube-VOS or SA-V's val or test, or a folder laid out as one of them")
  .addOption(splitOption())
  .addOption(seenOption())
  .option('--out <path>', 'a folder or a .zip, which gets the masks of each sequence')
  .addOption(overwriteOption())
  .option('--references <n>', 'how many annotated frames to give, the first among them', wholeNumber(1), 1)
  .addOption(new Option('--choose <how>', 'which frames').choices(['even', 'suggested']).default('even'))
  .addOption(ruleOption())
  .action(async (path: string, options: VideoOptions) => {
    const { out, shard } = options;
    const part = await partOf(path, options.split);
    const input = { ...readPart(part), named: [path] };
    const clips = takeShard(input.clips, shard);
    if (clips.length === 0) throw new InputError(`This shard of ${path} has no sequence.`);
    const bare = clips.find(({ masks }) => !masks.some((mask) => isPictureName(mask.path)));
    if (bare) throw new InputError(`The sequence ${bare.name} has no mask in ${part.folder}.`);
    const classes = { meta: await metaIn(part.folder), seen: await seenClasses(path, options) };
    const saving =
      out === undefined
        ? undefined
        : await openDestination<Evaluation>(new OutputJob('eval video', input, { ...options, out }));
    const destination = saving ?? { finished: new Map<string, Evaluation>(), finish: async () => {} };

    const evaluations = new Map(destination.finished);
    const backend = await Workbench.run(options, ['tracker'], async (bench) => {
      await runBatch({ bench, input, destination, shard }, async (clip, footage) => {
        const evaluation = await evaluate(bench, clip, footage, classes.meta[clip.name], options);
        if (evaluation.scores) printSequence(options, evaluation.scores);
        else if (!saving) throw new InputError(`${noFrameToScore(clip.name).message} Give --out to keep its masks.`);
        await saving?.write(clip, (target, kind) =>
          downloadExport(bench.app, 'masks', target, kind).then(() => evaluation),
        );
        evaluations.set(clip.name, evaluation);
      });
      return bench.backend?.name;
    });

    const sequences = clips.flatMap(({ name }) => evaluations.get(name)?.scores ?? []);
    const unscored = clips.map(({ name }) => name).filter((name) => !evaluations.get(name)?.scores);
    if (unscored.length > 0) warn(`Not scored, as they have no masks but the given ones: ${listSome(unscored)}.`);
    if (sequences.length === 0) {
      return printResult(
        options,
        { backend, sequences, unscored },
        `Wrote ${counted(clips.length, 'sequence')} to ${out}`,
      );
    }
    const qualityCorrelation = rankCorrelation([...evaluations.values()].flatMap(({ judged }) => judged));
    printTotal(options, sequences, classes, { backend, qualityCorrelation, ...(unscored.length > 0 && { unscored }) });
    if (!options.json && qualityCorrelation !== undefined) {
      warn(`Rank correlation of estimated quality with J: ${qualityCorrelation.toFixed(2)}`);
    }
  });
withTrackingOptions(evalVideo);

function readPart({ folder, names }: SplitFolder): Input {
  if (!framesFolderIn(folder)) {
    const sides = sidesOf(folder);
    if (sides.length > 0)
      throw new InputError(`${folder} has a folder for each split: ${listSome(sides)}. Choose one with --split.`);
    throw new InputError(`${folder} is no data set: it has no JPEGImages. Convert other labels with --format davis.`);
  }
  const input = readInput(folder);
  const present = new Set(input.clips.map(({ name }) => name));
  const unknown = [...(names ?? [])].filter((name) => !present.has(name));
  if (unknown.length > 0) throw new InputError(`${folder} lacks listed sequences: ${listSome(unknown)}.`);
  return { ...input, clips: input.clips.filter(({ name }) => names?.has(name) ?? true) };
}
