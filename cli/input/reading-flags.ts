/** The options that settle how footage and masks are read. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ReadingChoices } from '../../src/formats/contract.ts';
import type { Levels } from '../../src/media/contract.ts';
import { wholeNumber } from '../flags/options.ts';

export interface ReadingFlags extends Pick<ReadingChoices, 'firstNumber' | 'masksAre'> {
  levels?: Levels;
}

export function withLevelsFlag(command: Command): Command {
  return command.option(
    '--levels <low,high>',
    'the values shown as black and white, in footage deeper than 8 bits',
    parseLevels,
  );
}

export function withReadingFlags(command: Command): Command {
  const masksAre = new Option('--masks-are <kind>', 'read grey masks as one matte, or as an object for each value');
  return withLevelsFlag(command)
    .option('--first-number <n>', "the number that mask files give to the clip's first frame", wholeNumber(0))
    .addOption(masksAre.choices(['matte', 'labels']));
}

function parseLevels(text: string): Levels {
  const match = /^(-?[\d.]+(?:e-?\d+)?)\s*[-,:]\s*(-?[\d.]+(?:e-?\d+)?)$/i.exec(text.trim());
  const [low, high] = [Number(match?.[1]), Number(match?.[2])];
  if (low < high) return { low, high };
  throw new InvalidArgumentError('It must be two numbers, the lower first, such as 3600,3830.');
}
