/** The options that commands share. */
import { Command, InvalidArgumentError, Option } from 'commander';
import type { BackendChoice, Quality } from '../../src/engine/contract.ts';
import type { BoxesAre } from '../../src/formats/contract.ts';
import { parseShard, type Shard } from './shard.ts';

export interface SharedOptions {
  model?: string;
  quality?: Quality;
  backend: BackendChoice;
  shard?: Shard;
  json?: boolean;
}

export const INPUT_HELP = 'a video, a folder or zip of frames, an XMem++ workspace, a project file or a data set';

/**
 * A command with the shared options. One that runs no network takes them too, unlisted, so that a script can pass
 * the same options to every command.
 */
export function defineCommand(name: string, description: string, { networks = true } = {}): Command {
  const command = new Command(name).description(description).optionsGroup('Shared options:');
  const networkOptions = [
    new Option('--model <file>', 'a published checkpoint, in place of the shipped models'),
    new Option('--quality <level>', 'speed against detail (default: balanced)').choices(['fast', 'balanced', 'best']),
    new Option('--backend <name>', 'where networks run').choices(['auto', 'webgpu', 'wasm']).default('auto'),
  ];
  for (const option of networkOptions) command.addOption(option.hideHelp(!networks));
  return command
    .option('--shard <I/N>', 'take only the Ith of N shares of the videos, from 1', parseShard)
    .option('--json', 'print the result as one JSON object')
    .optionsGroup('Options:');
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
