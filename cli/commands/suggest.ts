import type { SuggestOptions } from '../../src/studio/contract.ts';
import { readInput } from '../input/clips.ts';
import { withReadingFlags } from '../input/reading-flags.ts';
import {
  boxesOption,
  defineCommand,
  INPUT_HELP,
  masksOption,
  numberBetween,
  ruleOption,
  type SharedOptions,
  wholeNumber,
} from '../flags/options.ts';
import { takeShard } from '../flags/shard.ts';
import { printResult } from '../terminal.ts';
import { withTrackingOptions } from '../flags/tracking-options.ts';
import { Workbench } from '../workbench.ts';

export const suggest = defineCommand('suggest', 'name the frames to annotate next, best first, counting from 0')
  .argument('<input>', INPUT_HELP)
  .addOption(masksOption())
  .addOption(boxesOption('prompts'))
  .option('-k, --count <n>', 'how many frames', wholeNumber(1), 5)
  .addOption(ruleOption())
  .option('--mask-weight <alpha>', 'for difference: 0 compares whole frames, 1 only the objects', numberBetween(0, 1))
  .option('--smallest-mask <percent>', 'for difference: pass over frames with less mask', numberBetween(0, 100))
  .action(async (path: string, options: SharedOptions & Partial<SuggestOptions> & { masks?: string }) => {
    const { rule, count, maskWeight, smallestMask } = options;
    const input = readInput(path, options.masks);
    const sequences: { name: string; frames: number[]; frameNames: string[] }[] = [];
    await Workbench.run(options, ['tracker'], async (bench) => {
      for (const clip of takeShard(input.clips, options.shard)) {
        await bench.withClip(clip, async ({ frameNames }) => {
          await bench.importReferences(clip);
          // Both rules judge a frame by its mask.
          await bench.propagate();
          const frames = await bench.suggest({ rule, count, maskWeight, smallestMask });
          sequences.push({ name: clip.name, frames, frameNames: frames.map((frame) => frameNames[frame]) });
        });
      }
    });
    const lines = sequences.flatMap(({ name, frames, frameNames }) =>
      frames.map((frame, index) => [...(input.dataset ? [name] : []), frame, frameNames[index]].join('\t')),
    );
    printResult(options, { frames: sequences.at(0)?.frames ?? [], sequences }, lines.join('\n'));
  });
withTrackingOptions(withReadingFlags(suggest));
