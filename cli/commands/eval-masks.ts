import { join } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { stemOf } from '../../src/base/files.ts';
import { clipsListedIn } from '../../src/formats/datasets/description.ts';
import { readText } from '../../src/formats/files/text.ts';
import { listSome } from '../../src/formats/reading/wording.ts';
import { sequenceRoot } from '../input/clips.ts';
import { diskFile, isFolder, listFolder, nameOf, picturesIn, readable, requireFolder } from '../input/disk.ts';
import { defineCommand, type SharedOptions } from '../flags/options.ts';
import { printSequence, printTotal, readLabels, scoreSequence, type SequenceScores } from '../scoring/davis.ts';
import { frameFinder } from '../scoring/match-frames.ts';
import { takeShard } from '../flags/shard.ts';
import { counted, warn } from '../terminal.ts';

interface Pair {
  name: string;
  predicted: string;
  truth: string;
}

export const evalMasks = defineCommand('masks', "score masks by DAVIS's J and F", { networks: false })
  .argument('<predicted>', "a folder of one sequence's masks, or a folder of such folders")
  .argument('<truth>', 'the same, or a data set')
  .option('--sequences <file>', "score only those that it lists, one on each line, as DAVIS's ImageSets do")
  .action(async (predicted: string, truth: string, options: SharedOptions & { sequences?: string }) => {
    const listed = options.sequences === undefined ? undefined : await readSequences(options.sequences);
    const pairs = takeShard(pairUp(maskRoot(predicted), maskRoot(truth), listed), options.shard);
    if (pairs.length === 0) throw new InputError(`This shard of ${predicted} has no sequence.`);
    const missing = pairs.filter((pair) => !isFolder(pair.predicted)).map(({ name }) => name);
    if (missing.length > 0) {
      throw new InputError(
        `${predicted} lacks ${missing.length} of ${counted(pairs.length, 'sequence')}: ${listSome(missing)}. ` +
          'To score a part of the data set, list its sequences in a file, and give that as --sequences.',
      );
    }
    const sequences: SequenceScores[] = [];
    for (const pair of pairs) {
      sequences.push(await score(pair));
      printSequence(options, sequences.at(-1)!);
    }
    printTotal(options, sequences);
  });

function maskRoot(path: string): string {
  requireFolder(path);
  return sequenceRoot(isFolder(join(path, 'Annotations')) ? join(path, 'Annotations') : path);
}

async function readSequences(path: string): Promise<Set<string>> {
  const names = clipsListedIn(await readText(readable(diskFile(path))));
  if (names.length === 0) throw new InputError(`${path} lists no sequence.`);
  return new Set(names);
}

/** A pair for each sequence that must be scored, whether or not it was predicted. */
function pairUp(predicted: string, truth: string, listed?: Set<string>): Pair[] {
  const [onePredicted, oneTrue] = [predicted, truth].map((folder) => picturesIn(folder).length > 0);
  if (onePredicted && oneTrue) return [{ name: nameOf(truth), predicted, truth }];
  const made = onePredicted ? [nameOf(predicted)] : listFolder(predicted).folders;
  const wanted = oneTrue ? [nameOf(truth)] : listFolder(truth).folders;
  if (made.length === 0) throw new InputError(`${predicted} holds no masks.`);
  if (wanted.length === 0) throw new InputError(`${truth} holds no masks.`);

  if (!made.some((name) => wanted.includes(name))) {
    throw new InputError(`${predicted} and ${truth} have no sequence of the same name.`);
  }
  const unknown = [...(listed ?? [])].filter((name) => !wanted.includes(name));
  if (unknown.length > 0) throw new InputError(`${truth} lacks listed sequences: ${listSome(unknown)}.`);
  const spare = made.filter((name) => !wanted.includes(name));
  if (spare.length > 0 && !oneTrue) warn(`Not scored, as ${truth} does not have them: ${listSome(spare)}.`);
  const names = onePredicted ? made : wanted.filter((name) => listed?.has(name) ?? true);
  return names.map((name) => ({
    name,
    predicted: onePredicted ? predicted : join(predicted, name),
    truth: oneTrue ? truth : join(truth, name),
  }));
}

function score({ name, predicted, truth }: Pair): Promise<SequenceScores> {
  const [predictions, annotations] = [picturesIn(predicted), picturesIn(truth)];
  if (annotations.length === 0) throw new InputError(`${truth} holds no masks.`);
  const find = frameFinder(predictions.map(({ path }) => stemOf(path)));
  const frames = annotations.slice(1, -1).map((annotation) => {
    const prediction = predictions[find(annotation.path) ?? -1];
    if (!prediction) throw new InputError(`${predicted} has no mask for ${annotation.path}.`);
    return { truth: annotation, label: prediction.path, predicted: () => readLabels(prediction) };
  });
  return scoreSequence(name, annotations[0], frames);
}
