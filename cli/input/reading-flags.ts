/** The options that settle how footage and masks are read. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ReadingChoices } from '../../src/formats/contract.ts';
import { type PlaneChoice, PROJECTIONS } from '../../src/formats/stacks/planes.ts';
import type { FootageLook, Levels } from '../../src/media/contract.ts';
import { wholeNumber } from '../flags/options.ts';

export interface ReadingFlags extends Pick<ReadingChoices, 'firstNumber' | 'masksAre' | 'foldersAre'>, PlaneChoice {
  levels?: Levels;
}

/** Only the settings that were given. */
export function lookSettings({ levels, slice, channel }: ReadingFlags): FootageLook {
  return { ...(levels && { levels }), ...((slice ?? channel) !== undefined && { plane: { slice, channel } }) };
}

export function withFootageFlags(command: Command): Command {
  return command
    .option('--slice <n|max|mean>', 'the z slice of a stack, from 0, or their projection (default: max)', parseSlice)
    .option('--channel <n>', 'one channel of a stack, from 0 (default: the first three, as colours)', wholeNumber(0))
    .option('--levels <low,high>', 'the values shown as black and white, in footage deeper than 8 bits', parseLevels);
}

export function withReadingFlags(command: Command): Command {
  const masksAre = new Option('--masks-are <kind>', 'read grey masks as one matte, or as an object for each value');
  const foldersAre = new Option('--folders-are <kind>', 'whether numbered folders of masks are frames or objects');
  return withFootageFlags(command)
    .option('--first-number <n>', "the number that mask files give to the clip's first frame", wholeNumber(0))
    .addOption(masksAre.choices(['matte', 'labels']))
    .addOption(foldersAre.choices(['frames', 'objects']));
}

function parseSlice(text: string): PlaneChoice['slice'] {
  const slice = /^\d+$/.test(text) ? Number(text) : PROJECTIONS.find((name) => name === text);
  if (slice === undefined) throw new InvalidArgumentError('It must be a whole number from 0, max or mean.');
  return slice;
}

function parseLevels(text: string): Levels {
  const match = /^(-?[\d.]+(?:e-?\d+)?)\s*[-,:]\s*(-?[\d.]+(?:e-?\d+)?)$/i.exec(text.trim());
  const [low, high] = [Number(match?.[1]), Number(match?.[2])];
  if (low < high) return { low, high };
  throw new InvalidArgumentError('It must be two numbers, the lower first, such as 3600,3830.');
}
