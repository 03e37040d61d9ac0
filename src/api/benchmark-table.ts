/** A benchmark's report in words, the same in the page and on the command line. */
import type { TimedStage } from '../engine/contract.ts';
import type { BenchmarkReport } from './benchmark.ts';

const STAGE_NAMES: Record<TimedStage, string> = {
  readingFrames: 'Reading frames',
  keyEncoder: 'Key encoder',
  memoryRead: 'Memory read',
  decoder: 'Decoder',
  valueEncoder: 'Value encoder',
  saving: 'Saving masks',
};

export interface BenchmarkTable {
  caption: string;
  /** Each row is a name, then milliseconds a frame in the first pass and in the repeat pass. */
  passes: string[][];
  /** Each row is a name, then milliseconds. */
  waits: string[][];
}

export const PASS_HEADINGS = ['ms a frame', 'First pass', 'Repeat pass'];

export function tabulate(report: BenchmarkReport): BenchmarkTable {
  const { tracker, quality, frames, objects, width, height, backend, adapter, stages } = report;
  const row = (name: string, ...times: (number | undefined)[]): string[] => [
    name,
    ...times.map((ms = 0) => ms.toFixed(1)),
  ];
  const clip = `${frames} frames of ${width}×${height}, ${objects} ${objects === 1 ? 'object' : 'objects'}`;
  return {
    caption: `${tracker} tracker at ${quality}, ${clip}, on ${backend} (${adapter})`,
    passes: [
      row('Whole job', report.firstPassMsPerFrame, report.repeatPassMsPerFrame),
      ...(Object.keys(STAGE_NAMES) as TimedStage[]).map((stage) =>
        row(STAGE_NAMES[stage], stages.firstPass[stage], stages.repeatPass[stage]),
      ),
    ],
    waits: [
      row('Loading', report.loadMs),
      row('First click', report.firstClickMs),
      row('Further click', report.clickMs),
    ],
  };
}

export function benchmarkText(report: BenchmarkReport): string {
  const { caption, passes, waits } = tabulate(report);
  const line = ([name, ...cells]: string[]): string =>
    name.padEnd(16) + cells.map((cell) => cell.padStart(13)).join('');
  return [caption, '', ...[PASS_HEADINGS, ...passes].map(line), '', ...waits.map((row) => `${line(row)} ms`)].join(
    '\n',
  );
}
