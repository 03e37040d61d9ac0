/** The options that commands share. */
import { Command, InvalidArgumentError, Option } from 'commander';
import type { BackendChoice, Quality } from '../../src/engine/contract.ts';
import type { BoxesAre } from '../../src/formats/contract.ts';
import { parseShard, type Shard } from './shard.ts';

export interface SharedOptions {
  model?: string;
  quality?: Quality;
  backend?: BackendChoice;
  shard?: Shard;
  json?: boolean;
}

export const INPUT_HELP = 'a video, a folder or zip of frames, an XMem++ workspace, a project file or a data set';

const SHARED = {
  model: () => new Option('--model <file>', 'a published checkpoint, in place of the shipped models'),
  quality: () =>
    new Option('--quality <level>', 'speed against detail (default: balanced)').choices(['fast', 'balanced', 'best']),
  backend: () =>
    new Option('--backend <name>', 'where networks run').choices(['auto', 'webgpu', 'wasm']).default('auto'),
  shard: () => new Option('--shard <I/N>', 'take only the Ith of N shares of the videos, from 1').argParser(parseShard),
};

/** A command with `--json`, and those of the shared options that it reads: all, unless it names some. */
export function defineCommand(
  name: string,
  description: string,
  shared: (keyof typeof SHARED)[] = ['model', 'quality', 'backend', 'shard'],
): Command {
  const command = new Command(name).description(description).optionsGroup('Shared options:');
  for (const option of shared) command.addOption(SHARED[option]());
  return command.option('--json', 'print the result as one JSON object').optionsGroup('Options:');
}

export function masksOption(): Option {
  return new Option('--masks <path>', 'a mask file or a folder of them; every mask is a reference');
}

export function boxesOption(usual: BoxesAre): Option {
  return new Option('--boxes-are <kind>', 'prompts for the click model, or masks that fill them')
    .choices(['prompts', 'masks'])
    .default(usual);
}

export function overwriteOption(): Option {
  return new Option('--overwrite', 'replace what is at --out, whole');
}

export function ruleOption(): Option {
  return new Option('--rule <name>', "suggest where the tracker is in doubt, or by XMem++'s difference")
    .choices(['doubt', 'difference'])
    .default('doubt');
}

export function numberBetween(least: number, most: number): (text: string) => number {
  return (text) => {
    if (text.trim() && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a number from ${least} to ${most}.`);
  };
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const limits = most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `of at least ${least}`;
    throw new InvalidArgumentError(`It must be a whole number ${limits}.`);
  };
}
