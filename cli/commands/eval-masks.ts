import { join } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { stemOf } from '../../src/base/files.ts';
import { sequenceRoot } from '../input/clips.ts';
import { isFolder, listFolder, nameOf, picturesIn, requireFolder } from '../input/disk.ts';
import { defineCommand, type SharedOptions } from '../flags/options.ts';
import { printSequence, printTotal, readLabels, scoreSequence, type SequenceScores } from '../scoring/davis.ts';
import { frameFinder } from '../scoring/match-frames.ts';
import { takeShard } from '../flags/shard.ts';
import { warn } from '../terminal.ts';

interface Pair {
  name: string;
  predicted: string;
  truth: string;
}

export const evalMasks = defineCommand('masks', "score masks by DAVIS's J and F", { networks: false })
  .argument('<predicted>', "a folder of one sequence's masks, or a folder of such folders")
  .argument('<truth>', 'the same, or a data set')
  .action(async (predicted: string, truth: string, options: SharedOptions) => {
    const pairs = takeShard(pairUp(maskRoot(predicted), maskRoot(truth)), options.shard);
    if (pairs.length === 0) throw new InputError(`This shard of ${predicted} has no sequence.`);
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

function pairUp(predicted: string, truth: string): Pair[] {
  const [onePredicted, oneTrue] = [predicted, truth].map((folder) => picturesIn(folder).length > 0);
  if (onePredicted && oneTrue) return [{ name: nameOf(truth), predicted, truth }];
  const made = onePredicted ? [nameOf(predicted)] : listFolder(predicted).folders;
  const wanted = oneTrue ? [nameOf(truth)] : listFolder(truth).folders;
  if (made.length === 0) throw new InputError(`${predicted} holds no masks.`);
  if (wanted.length === 0) throw new InputError(`${truth} holds no masks.`);

  const names = made.filter((name) => wanted.includes(name));
  if (names.length === 0) throw new InputError(`${predicted} and ${truth} have no sequence of the same name.`);
  const unmatched = [...made, ...wanted].filter((name) => !names.includes(name));
  if (unmatched.length > 0 && !onePredicted && !oneTrue) {
    warn(`Not scored, as they are in only one of the folders: ${unmatched.join(', ')}.`);
  }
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
