import {
  describeExport,
  exportClips,
  type ExportOptions,
  MASKS_OPTIONAL,
  withExportOptions,
} from '../output/export-clips.ts';
import { readInput } from '../input/clips.ts';
import { boxesOption, defineCommand } from '../flags/options.ts';
import { printResult } from '../terminal.ts';
import { noMask, Workbench } from '../workbench.ts';

export const convert = withExportOptions(
  defineCommand('convert', 'import masks and export them in another format, with no network', { networks: false }),
)
  .addOption(boxesOption('masks'))
  .action(async (path: string, options: ExportOptions) => {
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
