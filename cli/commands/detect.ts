import { writeFile } from 'node:fs/promises';
import { Option } from 'commander';
import { baseName, stemOf } from '../../src/base/files.ts';
import { DETECTION_DEFAULTS, type DetectionSettings } from '../../src/detect/contract.ts';
import { toStCoco } from '../../src/detect/st-coco.ts';
import { runBatch } from '../output/batch.ts';
import { detectorFile } from '../input/detector-file.ts';
import { readInput } from '../input/clips.ts';
import { withFootageFlags } from '../input/reading-flags.ts';
import {
  defineCommand,
  INPUT_HELP,
  numberBetween,
  overwriteOption,
  type SharedOptions,
  wholeNumber,
} from '../flags/options.ts';
import { openDestination } from '../output/destination.ts';
import { type OutputFlags, OutputJob } from '../output/job.ts';
import { counted, printResult } from '../terminal.ts';
import { Workbench } from '../workbench.ts';

interface DetectOptions extends SharedOptions, OutputFlags, Pick<DetectionSettings, 'mode' | 'leastScore'> {
  every?: number;
  aggregate?: 'none' | 'short' | 'long' | 'both';
}

function settingsOf({ mode, leastScore, every, aggregate }: DetectOptions): Partial<DetectionSettings> {
  const uses = (stage: string): boolean | undefined => aggregate && [stage, 'both'].includes(aggregate);
  return { mode, leastScore, every, shortTerm: uses('short'), longTerm: uses('long') };
}

export const detect = defineCommand('detect', 'find objects, link them into tracks, and write ST-COCO')
  .argument('<input>', INPUT_HELP)
  .requiredOption('--out <file>', 'the JSON file; for a data set, also a folder that gets one for each sequence')
  .addOption(overwriteOption())
  .option('--every <n>', 'look at every nth frame (default: about four a second)', wholeNumber(1))
  .addOption(
    new Option('--mode <name>', 'sequential uses past frames only')
      .choices(['symmetric', 'sequential'])
      .default(DETECTION_DEFAULTS.mode),
  )
  .addOption(
    new Option('--aggregate <stages>', 'which uses of time to apply').choices(['none', 'short', 'long', 'both']),
  )
  .option(
    '--least-score <score>',
    'leave out tracks that score less',
    numberBetween(0, 1),
    DETECTION_DEFAULTS.leastScore,
  )
  .action(async (path: string, options: DetectOptions) => {
    const input = readInput(path);
    const destination = await openDestination<void>(new OutputJob('detect', input, options), 'json');
    const model = options.model ?? (await detectorFile());

    const { results, skipped } = await Workbench.run({ ...options, model }, ['detector'], (bench) =>
      runBatch({ bench, input, destination, shard: options.shard }, async (clip, footage) => {
        const tracks = await bench.findObjects(settingsOf(options));
        const ownNames = new Map(clip.files.map((file) => [stemOf(file.path), baseName(file.path)]));
        const fileNames = footage.frameNames.map((name) => `${footage.name}/${ownNames.get(name) ?? `${name}.jpg`}`);
        await destination.write(clip, (file) => writeFile(file, JSON.stringify(toStCoco(footage, fileNames, tracks))));
        const found = tracks.map(({ id, category, score }) => ({ id, category, score }));
        return { name: clip.name, frames: footage.frameCount, tracks: found };
      }),
    );
    const tracks = results.reduce((sum, clip) => sum + clip.tracks.length, 0);
    const words =
      results.length > 0 ? `Wrote ${counted(tracks, 'track')} to ${options.out}` : 'Nothing was left to do.';
    printResult(options, { tracks, sequences: results, skipped }, words);
  });
withFootageFlags(detect);
