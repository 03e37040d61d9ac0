import { benchmarkText } from '../../src/api/benchmark-table.ts';
import { InputError } from '../../src/base/errors.ts';
import { readInput } from '../input/clips.ts';
import { withReadingFlags } from '../input/reading-flags.ts';
import { defineCommand, INPUT_HELP, masksOption, type SharedOptions } from '../flags/options.ts';
import { takeShard } from '../flags/shard.ts';
import { printResult, warn } from '../terminal.ts';
import { withTrackingOptions } from '../flags/tracking-options.ts';
import { Workbench } from '../workbench.ts';

export const bench = defineCommand('bench', 'time the first pass, a click, and the repeat pass after that correction')
  .argument('<input>', INPUT_HELP)
  .addOption(masksOption())
  .action(async (path: string, options: SharedOptions & { masks?: string }) => {
    const [clip, ...others] = takeShard(readInput(path, options.masks).clips, options.shard);
    if (!clip) throw new InputError(`This shard of ${path} has no video to time.`);
    if (others.length > 0) warn(`Timing only the first sequence, ${clip.name}.`);
    const report = await Workbench.run(options, ['tracker', 'clicks'], (workbench) =>
      workbench.withClip(clip, async () => {
        await workbench.importReferences(clip);
        return workbench.app.project('benchmark', { onProgress: workbench.app.onProgress });
      }),
    );
    printResult(options, report, benchmarkText(report));
  });
withTrackingOptions(withReadingFlags(bench));
