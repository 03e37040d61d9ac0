/** `--box` and `--click`: objects that are marked on the command line. */
import { type Command, InvalidArgumentError } from 'commander';
import { InputError } from '../../src/base/errors.ts';
import { LIMITS } from '../../src/base/limits.ts';
import type { Prompt } from '../../src/engine/contract.ts';
import type { ObjectId } from '../../src/masks/types.ts';
import type { Workbench } from '../workbench.ts';
import { wholeNumber } from './options.ts';

interface Mark {
  /** As it was typed. */
  flag: string;
  object?: ObjectId;
  frame: number;
  prompt: Prompt;
}

export interface MarkFlags {
  /** In the order given. */
  marks?: Mark[];
}

const PLACES = { box: 'X,Y,W,H', click: 'X,Y' };

export function withMarkFlags(command: Command): Command {
  for (const kind of ['box', 'click'] as const) {
    const help = `mark an object by a ${kind} at [ID@]FRAME:${PLACES[kind]}, in pixels; may be repeated`;
    command.option(`--${kind} <place>`, help, (text) => {
      command.setOptionValue('marks', [...(command.opts<MarkFlags>().marks ?? []), parseMark(kind, text)]);
      return text;
    });
  }
  return command;
}

function parseMark(kind: keyof typeof PLACES, text: string): Mark {
  const [, id, frame, place = ''] = /^(?:(\d+)@)?(\d+):(.*)$/.exec(text.replaceAll(/\s/g, '')) ?? [];
  const numbers = place.split(',').map((number) => (number ? Number(number) : NaN));
  if (numbers.length !== PLACES[kind].split(',').length || !numbers.every(Number.isFinite)) {
    throw new InvalidArgumentError(`It must be FRAME:${PLACES[kind]}, or ID@FRAME:${PLACES[kind]} to name the object.`);
  }
  const [x, y, width, height] = numbers;
  if (width <= 0 || height <= 0) throw new InvalidArgumentError('A box needs a width and a height above 0.');
  return {
    flag: `--${kind} ${text}`,
    object: id === undefined ? undefined : wholeNumber(1, LIMITS.objects)(id),
    frame: Number(frame),
    prompt: kind === 'box' ? { kind, box: { x, y, width, height } } : { kind, at: { x, y }, positive: true },
  };
}

/** A mark with no id makes a new object. The marks of one object on one frame add up. */
export async function placeMarks(bench: Workbench, marks: Mark[]): Promise<void> {
  const { app, footage } = bench;
  for (const mark of marks) checkPlace(mark, footage);
  const known = new Set((await app.project('objects')).map(({ id }) => id));
  for (const id of new Set(marks.map(({ object }) => object))) {
    if (id !== undefined && !known.has(id)) await app.project('addObject', id);
  }
  const placed: Required<Mark>[] = [];
  for (const mark of marks) placed.push({ ...mark, object: mark.object ?? (await app.project('addObject')) });

  await bench.loadModels();
  for (const { flag, object, frame, prompt } of placed.sort((a, b) => a.frame - b.frame || a.object - b.object)) {
    await app.project('prompt', frame, object, prompt);
    const { references } = (await app.project('objects')).find(({ id }) => id === object)!;
    if (!references.includes(frame)) throw new InputError(`${flag} selects nothing.`);
  }
}

function checkPlace({ flag, frame, prompt }: Mark, { width, height, frameCount }: Workbench['footage']): void {
  if (frame >= frameCount) throw new InputError(`${flag} is past the end: the frames are 0 to ${frameCount - 1}.`);
  const box = prompt.kind === 'box' ? prompt.box : prompt.kind === 'click' && { ...prompt.at, width: 1, height: 1 };
  if (box && (box.x >= width || box.y >= height || box.x + box.width <= 0 || box.y + box.height <= 0)) {
    throw new InputError(`${flag} lies outside the picture, which is ${width}×${height}.`);
  }
}
