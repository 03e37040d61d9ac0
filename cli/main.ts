import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../src/base/errors.ts';
import { bench } from './commands/bench.ts';
import { convert } from './commands/convert.ts';
import { detect } from './commands/detect.ts';
import { evalBoxes } from './commands/eval-boxes.ts';
import { evalClicks } from './commands/eval-clicks.ts';
import { evalMasks } from './commands/eval-masks.ts';
import { evalVideo } from './commands/eval-video.ts';
import { review } from './commands/review.ts';
import { segment } from './commands/segment.ts';
import { serve } from './commands/serve.ts';
import { shots } from './commands/shots.ts';
import { suggest } from './commands/suggest.ts';
import { VERSION } from './paths.ts';
import { cleanUpOnSignals } from './temporary.ts';
import { clearProgress, warn } from './terminal.ts';

const EVALUATIONS = [evalMasks, evalVideo, evalClicks, evalBoxes];
const COMMANDS = [
  serve,
  segment,
  convert,
  review,
  shots,
  suggest,
  detect,
  bench,
  group('eval', 'score against the truth', EVALUATIONS),
];

function group(name: string, description: string, commands: Command[]): Command {
  const parent = new Command(name).description(description);
  for (const command of [parent, ...commands])
    command.exitOverride().showHelpAfterError('Add --help to see the usage.');
  for (const command of commands) parent.addCommand(command);
  return parent;
}

async function main(words: string[]): Promise<number> {
  const program = group('maskreel', 'Mark an object on one frame, and get its mask on every frame.', COMMANDS);
  const servesByDefault = words.length === 0 || /^--(port|json)\b/.test(words[0]);
  try {
    await program.version(VERSION).parseAsync(servesByDefault ? ['serve', ...words] : words, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    warn(`maskreel: ${messageOf(error)}`);
    if (process.env.MASKREEL_DEBUG) console.error(error);
    return error instanceof InputError ? 2 : 1;
  } finally {
    clearProgress();
  }
}

cleanUpOnSignals();
// A reader such as `head` may leave early, which is no reason to lose the work.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
process.exitCode = await main(process.argv.slice(2));
