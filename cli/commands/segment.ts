import type { ScriptObject } from '../../src/api/contract.ts';
import { InputError } from '../../src/base/errors.ts';
import { describeExport, exportClips, type ExportOptions, withExportOptions } from '../output/export-clips.ts';
import { readInput } from '../input/clips.ts';
import { defineCommand } from '../flags/options.ts';
import { takeShard } from '../flags/shard.ts';
import { printResult, warn } from '../terminal.ts';
import { withTrackingOptions } from '../flags/tracking-options.ts';
import { Workbench } from '../workbench.ts';

interface SegmentOptions extends ExportOptions {
  searchEarlier?: boolean;
}

export const segment = withExportOptions(defineCommand('segment', 'propagate masks to every frame, in both directions'))
  .option('--search-earlier', 'also look for an object before its first mask, when another was marked earlier')
  .action(async (path: string, options: SegmentOptions) => {
    const started = performance.now();
    const input = readInput(path, options.masks);
    const isDavis = input.dataset && !input.videos;
    const bare = isDavis && takeShard(input.clips, options.shard).find(({ masks }) => masks.length === 0);
    if (bare) throw new InputError(`The sequence ${bare.name} has no mask in ${options.masks ?? 'Annotations'}.`);

    const result = await Workbench.run(options, ['tracker'], async (bench) => {
      const summary = await exportClips(bench, input, options, async (clip) => {
        const marked = await bench.importReferences(clip);
        const objects = marked.filter(({ id }) => options.objects?.includes(id) ?? true);
        if (!options.searchEarlier) tellOfLateObjects(clip.name, objects);
        await bench.propagate(options.searchEarlier ? 'search' : 'enter', options.objects);
      });
      return { ...summary, backend: bench.backend?.name ?? null };
    });
    const seconds = Math.round(performance.now() - started) / 1000;
    printResult(options, { ...result, seconds }, describeExport(result, options.out));
  });
withTrackingOptions(segment);

function tellOfLateObjects(name: string, objects: ScriptObject[]): void {
  const start = Math.min(...objects.map(({ references }) => references[0]));
  const late = objects.filter(({ references }) => references[0] > start);
  if (late.length === 0) return;
  const entries = late.map(({ id, references }) => `object ${id} enters at frame ${references[0]}`).join(', ');
  warn(`${name}: ${entries}. Pass --search-earlier to look for objects before their first mask.`);
}
