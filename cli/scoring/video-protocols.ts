/** Gives the tracker its masks of one sequence, and scores what it makes of the other frames. */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { isPictureName } from '../../src/base/file-kinds.ts';
import { stemOf } from '../../src/base/files.ts';
import { defaultObjectName, objectFolder } from '../../src/formats/files/names.ts';
import { encodeGreyPng } from '../../src/masks/png.ts';
import type { ObjectId } from '../../src/masks/types.ts';
import type { FootageInfo } from '../../src/media/contract.ts';
import type { SuggestOptions } from '../../src/studio/contract.ts';
import type { InputClip } from '../input/clips.ts';
import { type DiskFile, diskFile } from '../input/disk.ts';
import { atExit, removeNow } from '../temporary.ts';
import type { Workbench } from '../workbench.ts';
import { type ScoredFrame, scoreSequence, type SequenceScores } from './davis.ts';
import { frameFinder } from './match-frames.ts';
import { type ObjectTruth, objectTruths, readTruth, scoreObjects } from './objects.ts';
import type { Meta } from './splits.ts';

export interface ProtocolOptions extends Pick<SuggestOptions, 'rule'> {
  references: number;
  choose: 'even' | 'suggested';
}

export interface Evaluation {
  /** Not set if the data set holds back all but the masks that are given, as its test splits do. */
  scores?: SequenceScores & { references: number[] };
  judged: [estimatedQuality: number, J: number][];
}

type FrameOf = (file: DiskFile) => number;

export async function evaluate(
  bench: Workbench,
  clip: InputClip,
  { frameNames }: FootageInfo,
  listed: Meta[string] | undefined,
  options: ProtocolOptions,
): Promise<Evaluation> {
  const find = frameFinder(frameNames);
  const frameOf: FrameOf = ({ path }) => {
    const frame = find(path);
    if (frame === undefined) throw new InputError(`${path} matches no frame of ${clip.name}.`);
    return frame;
  };
  const masks = clip.masks.filter(({ path }) => isPictureName(path)).sort((a, b) => frameOf(a) - frameOf(b));
  // The benchmarks' protocol has nobody to ask about a shot.
  await bench.removeCuts();
  const truths = await objectTruths(masks, listed);
  const given = truths
    ? await giveObjects(bench, clip.name, truths, options)
    : await giveFrames(bench, clip.name, masks, frameOf, options);

  const qualities = await bench.app.project('qualities');
  const judged: Evaluation['judged'] = [];
  function onScore(id: ObjectId, file: DiskFile, J: number): void {
    const quality = qualities[frameOf(file)]?.[id];
    if (quality !== undefined) judged.push([quality, J]);
  }
  const labelOf = (file: DiskFile) => `The mask of frame ${frameNames[frameOf(file)]}`;
  let scores: SequenceScores | undefined;
  if (truths) {
    scores = await scoreObjects(clip.name, truths, {
      predicted: async ({ id }, file) => ({
        mask: await bench.app.project('mask', frameOf(file), id),
        label: labelOf(file),
      }),
      wasGiven: (truth, file) => evenlySpaced(truth.masks, options.references).includes(file),
      onScore,
    });
  } else {
    const frames = masks
      .slice(1, -1)
      .filter((file) => !given.includes(file))
      .map((file): ScoredFrame => ({
        truth: file,
        label: labelOf(file),
        predicted: () => bench.app.project('labels', frameOf(file)),
        onScore: (id, J) => onScore(id, file, J),
      }));
    scores = frames.length > 0 ? await scoreSequence(clip.name, masks[0], frames) : undefined;
  }
  return { scores: scores && { ...scores, references: [...new Set(given.map(frameOf))] }, judged };
}

/** DAVIS's way: whole frames. → the masks that were given. */
async function giveFrames(
  bench: Workbench,
  name: string,
  masks: DiskFile[],
  frameOf: FrameOf,
  { choose, references, rule }: ProtocolOptions,
): Promise<DiskFile[]> {
  const given = choose === 'even' ? evenlySpaced(masks, references) : masks.slice(0, 1);
  await bench.importReferences({ name, masks: given });
  await bench.propagate('enter');
  if (choose === 'even' || references === 1) return given;
  // A different annotation for each frame, since not every frame need have one.
  const left = masks.slice(1);
  const further = (await bench.suggest({ rule, count: references - 1 })).flatMap(
    (frame) => left.sort((a, b) => Math.abs(frameOf(a) - frame) - Math.abs(frameOf(b) - frame)).shift() ?? [],
  );
  await bench.importMasks(further);
  await bench.propagate('enter');
  return [...given, ...further];
}

/** Each object by itself, so that one which enters late gives nothing away about the others. */
async function giveObjects(
  bench: Workbench,
  name: string,
  truths: ObjectTruth[],
  { choose, references }: ProtocolOptions,
): Promise<DiskFile[]> {
  if (choose === 'suggested' && references > 1) {
    throw new InputError(`${name} gives each object on frames of its own, so --choose suggested cannot be used.`);
  }
  const given = truths.flatMap((truth) => evenlySpaced(truth.masks, references).map((file) => ({ truth, file })));
  const folder = mkdtempSync(join(tmpdir(), 'given-masks-'));
  const discard = atExit(() => removeNow(folder));
  try {
    const masks: DiskFile[] = [];
    for (const [i, { truth, file }] of given.entries()) {
      const own = objectFolder({ id: truth.id, name: defaultObjectName(truth.id), colour: [0, 0, 0] });
      writeFileSync(join(folder, `${i}.png`), encodeGreyPng(await readTruth(truth, file)));
      masks.push(diskFile(join(folder, `${i}.png`), `${own}/${stemOf(file.path)}.png`));
    }
    await bench.importReferences({ name, masks });
  } finally {
    discard();
  }
  await bench.propagate('enter');
  return given.map(({ file }) => file);
}

/** From the first to the last. */
function evenlySpaced(masks: DiskFile[], wanted: number): DiskFile[] {
  const count = Math.min(wanted, masks.length);
  const step = (masks.length - 1) / Math.max(1, count - 1);
  return Array.from({ length: count }, (_, index) => masks[Math.round(index * step)]);
}
