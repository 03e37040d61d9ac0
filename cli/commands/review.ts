import type { Unfinished } from '../../src/studio/contract.ts';
import type { Problem } from '../../src/studio/review/contract.ts';
import { defineCommand, INPUT_HELP, masksOption, type SharedOptions } from '../flags/options.ts';
import { takeShard } from '../flags/shard.ts';
import { readInput } from '../input/clips.ts';
import { type ReadingFlags, withReadingFlags } from '../input/reading-flags.ts';
import { counted, printResult, warn } from '../terminal.ts';
import { noMask, Workbench } from '../workbench.ts';

export const review = defineCommand('review', 'list the problems of tracks, worst first, with no network', ['shard'])
  .argument('<input>', INPUT_HELP)
  .addOption(masksOption())
  .action(async (path: string, options: SharedOptions & ReadingFlags & { masks?: string }) => {
    const input = readInput(path, options.masks);
    const sequences: { name: string; problems: Problem[] }[] = [];
    await Workbench.run(options, [], async (bench) => {
      for (const clip of takeShard(input.clips, options.shard)) {
        await bench.withClip(clip, async () => {
          await bench.importMasks(clip.masks);
          if ((await bench.app.project('labelledFrames')).length === 0) throw noMask(clip);
          warnOfUntracked(clip.name, await bench.app.project('unfinished'));
          sequences.push({ name: clip.name, problems: await bench.problems() });
        });
      }
    });
    const lines = sequences.flatMap(({ name, problems }) =>
      problems.map(({ object, first, last, reason, other }) =>
        [...(input.dataset ? [name] : []), object, first, last, reason, ...(other ? [other] : [])].join('\t'),
      ),
    );
    printResult(
      options,
      { problems: sequences.at(0)?.problems ?? [], sequences },
      lines.join('\n') || 'No problem was found.',
    );
  });
withReadingFlags(review);

/** No problem can show on a frame that has no mask. */
function warnOfUntracked(name: string, unfinished: Unfinished[]): void {
  for (const { object, untracked } of unfinished.filter(({ untracked }) => untracked.length > 0)) {
    warn(`${name}: object ${object} is untracked on ${counted(untracked.length, 'frame')}, which cannot be reviewed.`);
  }
}
