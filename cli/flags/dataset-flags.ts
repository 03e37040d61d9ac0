/** The options that make many clips one data set, and the list of classes that goes from clip to clip. */
import { type Command, InvalidArgumentError } from 'commander';
import { classify, type ObjectClass } from '../../src/formats/datasets/classes.ts';
import type { FormatDescription } from '../../src/formats/contract.ts';
import { isLabelFormat } from '../../src/formats/datasets/purposes.ts';
import {
  describedClasses,
  type ClipFacts,
  type Description,
  mayDescribe,
  readDescription,
} from '../../src/formats/datasets/description.ts';
import { InputError } from '../../src/base/errors.ts';
import type { AppPage } from '../browser/app-page.ts';
import type { Input } from '../input/clips.ts';
import { diskFile, readable } from '../input/disk.ts';
import { listed } from '../input/videos.ts';
import { wholeNumber } from './options.ts';
import { warn } from '../terminal.ts';

export interface DatasetFlags {
  val?: number;
  every?: number;
  classes?: string;
  classFromId?: boolean;
}

export function withDatasetFlags(command: Command): Command {
  return command
    .option('--val <share>', 'write one data set, with this share of the clips for validation: 0.2 or 20%', parseShare)
    .option('--every <n>', 'write every nth frame', wholeNumber(1))
    .option('--classes <file>', 'the classes, in the order of their ids: data.yaml, text, CSV or JSON')
    .option('--class-from-id', 'object n, if it has no class, takes the nth class');
}

function parseShare(text: string): number {
  const match = /^(\d*\.?\d+)\s*(%?)$/.exec(text.trim());
  const share = match ? Number(match[1]) / (match[2] ? 100 : 1) : NaN;
  if (share < 1) return share;
  throw new InvalidArgumentError('It must be a share below 1, such as 0.2, or a percentage, such as 20%.');
}

/** The classes of a run: the listed ones, and after them those that its clips have added so far. */
export class RunClasses {
  readonly listed: ObjectClass[];
  all: ObjectClass[];
  readonly description: Description;
  readonly #classFromId: boolean | undefined;

  private constructor(description: Description, classFromId: boolean | undefined) {
    this.description = description;
    this.all = this.listed = describedClasses(description);
    this.#classFromId = classFromId;
  }

  /** From `--classes`, or else from what the data set's folder says. */
  static async read({ folder }: Input, { classes, classFromId }: DatasetFlags): Promise<RunClasses> {
    const own =
      folder === undefined ? [] : listed(folder, 2, /^(JPEGImages|Annotations|images$|labels$)/).filter(mayDescribe);
    const given = classes === undefined ? undefined : readable(diskFile(classes));
    const files = own.map(({ where, path }) => readable(diskFile(where, path)));
    const description = await readDescription(files, given);
    if (description.unreadable.length > 0) {
      throw new InputError(
        `${description.unreadable[0]} The data set’s classes or split depend on it: mend or remove it.`,
      );
    }
    for (const note of description.notes) warn(note);
    if (classFromId && description.classes.length === 0) throw new InputError('--class-from-id needs --classes.');
    return new RunClasses(description, classFromId);
  }

  /** Undefined if neither the options nor the data set's folder say anything of classes that the format could use. */
  static async readIfAny(
    input: Input,
    flags: DatasetFlags,
    format: FormatDescription,
  ): Promise<RunClasses | undefined> {
    if (flags.classes !== undefined || flags.classFromId) return RunClasses.read(input, flags);
    if (!isLabelFormat(format) || format.id === 'masks') return undefined;
    const classes = await RunClasses.read(input, flags);
    return classes.listed.length > 0 || input.clips.some(({ name }) => classes.categoriesOf(name))
      ? classes
      : undefined;
  }

  /** The class that the data set's folder gives each of a clip's objects. */
  categoriesOf(clip: string): ClipFacts['categories'] {
    return this.description.clips.get(clip)?.categories;
  }

  /** Gives the open project's objects the classes that the data set's folder has for them. */
  async describe(app: AppPage, clip: string): Promise<void> {
    const categories = this.categoriesOf(clip) ?? {};
    for (const { id, category } of await app.project('objects')) {
      if (!category && categories[id]) await app.project('updateObject', id, { category: categories[id] });
    }
  }

  /** Gives every object of the open project a class of the list. */
  async apply(app: AppPage, clip: string): Promise<void> {
    await this.describe(app, clip);
    const rules = { listed: this.listed, classFromId: this.#classFromId };
    const { classes, classOf, guessed } = classify(await app.project('objects'), this.all, rules);
    for (const [id, category] of classOf) await app.project('updateObject', id, { category });
    if (guessed.length > 0) warn(`${clip}: objects with no class were written as ${guessed.join(', ')}.`);
    this.grow(classes, clip);
  }

  grow(classes: ObjectClass[], clip: string): void {
    const added = classes.slice(this.all.length).map(({ name }) => name);
    if (added.length > 0 && this.listed.length > 0)
      warn(`${clip}: added to the end of the classes: ${added.join(', ')}.`);
    if (added.length > 0) this.all = classes;
  }
}
