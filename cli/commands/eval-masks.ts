import { join } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { stemOf } from '../../src/base/files.ts';
import { listSome } from '../../src/formats/reading/wording.ts';
import { type DiskFile, filesAt, isFolder, listFolder, nameOf, picturesIn, requireFolder } from '../input/disk.ts';
import { masksFolderIn, sequenceRoot } from '../input/sequences.ts';
import { defineCommand, type SharedOptions } from '../flags/options.ts';
import {
  noFrameToScore,
  printSequence,
  printTotal,
  readLabels,
  scoreSequence,
  type SequenceScores,
} from '../scoring/davis.ts';
import { frameFinder } from '../scoring/match-frames.ts';
import { objectIn, objectTruths, scoreObjects } from '../scoring/objects.ts';
import {
  type Meta,
  metaIn,
  partOf,
  readSequenceList,
  seenClasses,
  seenOption,
  type SplitFlags,
  splitOption,
} from '../scoring/splits.ts';
import { takeShard } from '../flags/shard.ts';
import { counted, warn } from '../terminal.ts';

interface Pair {
  name: string;
  predicted: string;
  truth: string;
}

export const evalMasks = defineCommand('masks', "score masks by DAVIS's J and F", ['shard'])
  .argument('<predicted>', "a folder of one sequence's masks, or a folder of such folders")
  .argument('<truth>', 'the same, or a data set')
  .option('--sequences <file>', "score only those that it lists, one on each line, as DAVIS's ImageSets do")
  .addOption(splitOption().conflicts('sequences'))
  .addOption(seenOption())
  .action(async (predicted: string, truth: string, options: SharedOptions & SplitFlags & { sequences?: string }) => {
    const { folder, names } = await partOf(truth, options.split);
    const listed = options.sequences === undefined ? names : await readSequenceList(options.sequences);
    if (listed?.size === 0) throw new InputError(`${options.sequences} lists no sequence.`);
    const classes = { meta: await metaIn(folder), seen: await seenClasses(truth, options) };
    const pairs = takeShard(pairUp(maskRoot(predicted), maskRoot(folder), listed), options.shard);
    if (pairs.length === 0) throw new InputError(`This shard of ${predicted} has no sequence.`);
    const missing = pairs.filter((pair) => !isFolder(pair.predicted)).map(({ name }) => name);
    if (missing.length > 0) {
      throw new InputError(
        `${predicted} lacks ${missing.length} of ${counted(pairs.length, 'sequence')}: ${listSome(missing)}. ` +
          'To score a part of the data set, give --split, or a list of its sequences as --sequences.',
      );
    }
    const sequences: SequenceScores[] = [];
    for (const pair of pairs) {
      sequences.push(await score(pair, classes.meta[pair.name]));
      printSequence(options, sequences.at(-1)!);
    }
    printTotal(options, sequences, classes);
  });

function maskRoot(path: string): string {
  requireFolder(path);
  return sequenceRoot(masksFolderIn(path) ?? path);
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

async function score({ name, predicted, truth }: Pair, listed: Meta[string] | undefined): Promise<SequenceScores> {
  const annotations = picturesIn(truth);
  const truths = await objectTruths(annotations.length > 0 ? annotations : filesAt(truth), listed);
  const finders = new Map<string, (annotation: DiskFile) => DiskFile>();
  const predictionIn = (folder: string, annotation: DiskFile): DiskFile =>
    (finders.get(folder) ?? finders.set(folder, finderIn(folder)).get(folder)!)(annotation);

  if (truths) {
    const scores = await scoreObjects(name, truths, {
      async predicted({ id, folder }, annotation) {
        const hasOwn = folder !== undefined && isFolder(join(predicted, folder));
        const file = predictionIn(hasOwn ? join(predicted, folder) : predicted, annotation);
        return { mask: objectIn(await readLabels(file), hasOwn ? undefined : id), label: file.path };
      },
    });
    if (!scores) throw noFrameToScore(name);
    return scores;
  }
  if (annotations.length === 0) throw new InputError(`${truth} holds no masks.`);
  const frames = annotations.slice(1, -1).map((annotation) => {
    const prediction = predictionIn(predicted, annotation);
    return { truth: annotation, label: prediction.path, predicted: () => readLabels(prediction) };
  });
  return scoreSequence(name, annotations[0], frames);
}

function finderIn(folder: string): (annotation: DiskFile) => DiskFile {
  const predictions = picturesIn(folder);
  const find = frameFinder(predictions.map(({ path }) => stemOf(path)));
  return ({ path }) => {
    const prediction = predictions[find(path) ?? -1];
    if (!prediction) throw new InputError(`${folder} has no mask for ${path}.`);
    return prediction;
  };
}
