import {
  describeExport,
  exportClips,
  type ExportCommandOptions,
  MASKS_OPTIONAL,
  withExportOptions,
} from '../output/export-clips.ts';
import { readInput } from '../input/clips.ts';
import { boxesOption, defineCommand } from '../flags/options.ts';
import { printResult } from '../terminal.ts';
import { noMask, Workbench } from '../workbench.ts';

export const convert = withExportOptions(
  // With `--boxes-are prompts` the click model runs.
  defineCommand('convert', 'import masks and export them in another format, with no tracking', [
    'quality',
    'backend',
    'shard',
  ]),
)
  .addOption(boxesOption('masks'))
  .action(async (path: string, options: ExportCommandOptions) => {
    const input = readInput(path, options.masks);
    const summary = await Workbench.run(options, [], (bench) =>
      exportClips('convert', bench, input, options, async (clip) => {
        await bench.importMasks(clip.masks);
        if (clip.masks.length > 0 || MASKS_OPTIONAL.includes(options.format)) return;
        if ((await bench.app.project('labelledFrames')).length === 0) throw noMask(clip);
      }),
    );
    printResult(options, summary, describeExport(summary, options.out));
  });
