/** The expert settings of the commands that track. Each tracker has its own defaults. */
import { type Command, InvalidArgumentError } from 'commander';
import type { MemorySettings, TrackingOptions } from '../../src/engine/contract.ts';
import { wholeNumber } from './options.ts';

export type TrackingFlags = Partial<MemorySettings & Omit<TrackingOptions, 'memory'>>;

export function withTrackingOptions(command: Command): Command {
  return command
    .optionsGroup('Tracking options:')
    .option('--mirror', 'also track the mirror image, and average')
    .option('--scales <list>', 'track at these multiples of the working size, and average: 1,1.25', parseScales)
    .option('--augment-references', "add XMem++'s altered copies of each reference")
    .option('--top-k <n>', 'memory elements that each position reads', wholeNumber(1))
    .option('--memory-every <n>', 'frames between entries to working memory', wholeNumber(1))
    .option('--min-working-frames <n>', 'frames left in working memory after consolidation', wholeNumber(1))
    .option('--max-working-frames <n>', 'frames at which working memory is consolidated', wholeNumber(2))
    .option('--prototypes <n>', 'long-term prototypes made by a consolidation; 0 makes none', wholeNumber(0))
    .option('--max-long-term-elements <n>', 'the size of long-term memory', wholeNumber(1))
    .optionsGroup('Options:');
}

function parseScales(text: string): number[] {
  const scales = text.split(',').map(Number);
  if (scales.every((scale) => scale > 0 && Number.isFinite(scale))) return scales;
  throw new InvalidArgumentError('It must be positive numbers with commas between them, such as 1,1.25.');
}

/** Only what was given, so that a project file's own settings otherwise stand. */
export function trackingSettings(flags: TrackingFlags): Partial<TrackingOptions> {
  const { topK, memoryEvery, minWorkingFrames, maxWorkingFrames, prototypes, maxLongTermElements } = flags;
  const { quality, mirror, scales, augmentReferences } = flags;
  const memory = given({ topK, memoryEvery, minWorkingFrames, maxWorkingFrames, prototypes, maxLongTermElements });
  return {
    ...given({ quality, mirror, scales, augmentReferences }),
    ...(Object.keys(memory).length > 0 && { memory }),
  };
}

function given<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<T>;
}
