import { Option } from 'commander';
import { InputError } from '../../src/base/errors.ts';
import { checkClasses } from '../../src/detect/categories.ts';
import { listSome } from '../../src/formats/reading/wording.ts';
import type { Problem } from '../../src/studio/review/contract.ts';
import type { LateObjects } from '../../src/workspace/records.ts';
import { describeExport, exportClips, type ExportCommandOptions, withExportOptions } from '../output/export-clips.ts';
import { readInput } from '../input/clips.ts';
import { detectorFile } from '../input/detector-file.ts';
import { diskFile } from '../input/disk.ts';
import { type MarkFlags, placeMarks, withMarkFlags } from '../flags/marks.ts';
import { boxesOption, defineCommand } from '../flags/options.ts';
import { acceptProposals, markAbsentFromUnanswered, type OtherShots, otherShotsOption } from '../flags/other-shots.ts';
import { takeShard } from '../flags/shard.ts';
import { counted, printResult, warn } from '../terminal.ts';
import { withTrackingOptions } from '../flags/tracking-options.ts';
import { Workbench } from '../workbench.ts';

interface SegmentOptions extends ExportCommandOptions, MarkFlags {
  lateObjects: LateObjects;
  otherShots: OtherShots;
  detector?: string;
}

export const segment = withExportOptions(defineCommand('segment', 'propagate masks to every frame, in both directions'))
  .addOption(
    new Option(
      '--late-objects <rule>',
      'search before the first mask of an object, or let it enter there, as in YouTube-VOS',
    )
      .choices(['search', 'enter'])
      .default('search'),
  )
  .option('--find <classes>', 'mark and track every such object, whenever it enters: person,car', (text) =>
    checkClasses(text.split(',')),
  )
  .option('--detector <file>', "with --find: the detector's file (default: downloaded once)")
  .addOption(otherShotsOption())
  .addOption(boxesOption('prompts'))
  .action(async (path: string, options: SegmentOptions) => {
    const started = performance.now();
    const input = readInput(path, options.masks);
    if (options.marks && input.dataset)
      throw new InputError('--box and --click mark one clip, and not a folder of them.');
    const isDavis = input.dataset && !input.videos;
    const bare =
      isDavis && !options.find && takeShard(input.clips, options.shard).find(({ masks }) => masks.length === 0);
    if (bare) throw new InputError(`The sequence ${bare.name} has no mask in ${options.masks ?? 'Annotations'}.`);

    if (options.detector && !options.find) throw new InputError('--detector needs --find.');
    const detector = options.find && diskFile(options.detector ?? (await detectorFile('--detector')));

    const found = new Map<string, Problem[]>();
    const result = await Workbench.run(options, ['tracker'], async (bench) => {
      if (detector) await bench.useModel(detector, ['detector']);
      const summary = await exportClips('segment', bench, input, options, async (clip) => {
        if (options.marks ?? options.find) await bench.importMasks(clip.masks);
        else await bench.importReferences(clip);
        if (options.marks) await placeMarks(bench, options.marks);
        if (options.otherShots === 'track') await bench.removeCuts();
        if (!options.find || (await bench.markedObjects()).length > 0) await track(bench, options);
        if (options.find) await find(bench, clip.name, options.find, options);
        const problems = (await bench.problems()).filter(({ object }) => options.objects?.includes(object) ?? true);
        found.set(clip.name, problems);
        warnOfProblems(clip.name, problems);
      });
      const sequences = summary.sequences.map((one) => ({ ...one, problems: found.get(one.name) ?? [] }));
      return { ...summary, problems: sequences.at(0)?.problems ?? [], sequences, backend: bench.backend?.name ?? null };
    });
    const seconds = Math.round(performance.now() - started) / 1000;
    printResult(options, { ...result, seconds }, describeExport(result, options.out));
  });
withTrackingOptions(withMarkFlags(segment));

/** Unanswered shots have a warning of their own. */
function warnOfProblems(name: string, all: Problem[]): void {
  const problems = all.filter(({ reason }) => reason !== 'new-shot');
  const places = problems.map(({ object, first, reason }) => `object ${object} on frame ${first} (${reason})`);
  if (places.length > 0) warn(`${name}: ${counted(places.length, 'problem')} to check: ${listSome(places)}.`);
}

async function find(
  bench: Workbench,
  name: string,
  classes: string[],
  { format, view }: SegmentOptions,
): Promise<void> {
  const { app } = bench;
  if (format === 'redacted-video' || view === 'privacy') await app.project('configure', { hidesEveryone: true });
  await bench.find(classes);
  if ((await app.project('objects')).length === 0) warn(`${name}: no ${classes.join(' or ')} was found.`);
}

async function track(bench: Workbench, { lateObjects, objects, otherShots }: SegmentOptions): Promise<void> {
  const { app } = bench;
  await bench.propagate(lateObjects, objects);
  if (otherShots === 'absent') await markAbsentFromUnanswered(app, objects);
  if (otherShots === 'accept' && (await acceptProposals(app, objects)) > 0) {
    await app.project('propagate', { lateObjects, objects, onProgress: app.onProgress });
  }
}
