/** The options that say which frames and objects are written, and how. */
import { type Command, InvalidArgumentError } from 'commander';
import type { FrameRange } from '../src/base/geometry.ts';
import { LIMITS } from '../src/base/limits.ts';
import type { ExportRequest } from '../src/studio/export-contract.ts';
import { wholeNumber } from './options.ts';

export interface ExportFlags {
  frames?: FrameRange;
  objects?: number[];
}

export function withExportFlags(command: Command): Command {
  return command
    .option('--frames <A-B>', 'only these frames, from 0 and both included; they keep their numbers', parseFrames)
    .option('--objects <ids>', 'only these objects, such as 1,3', parseObjects);
}

export function exportRequest({ frames, objects }: ExportFlags): ExportRequest {
  return { frames, objects };
}

function parseFrames(text: string): FrameRange {
  const match = /^(\d+)(?:-(\d+))?$/.exec(text.trim());
  if (!match) throw new InvalidArgumentError('It must be a first and a last frame, such as 120-359.');
  const [first, last] = [Number(match[1]), Number(match[2] ?? match[1])];
  if (first > last) throw new InvalidArgumentError(`It ends at frame ${last}, before it begins at ${first}.`);
  return { first, last };
}

function parseObjects(text: string): number[] {
  return [...new Set(text.split(',').map((id) => wholeNumber(1, LIMITS.objects)(id.trim())))];
}
