import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { extensionOf, type OutputFile } from '../../src/base/files.ts';
import { MANIFEST } from '../../src/formats/datasets/description.ts';
import { PARTS, type PlacedClip } from '../../src/formats/datasets/layouts.ts';
import type { InputClip } from '../input/clips.ts';
import { isFolder, nameOf } from '../input/disk.ts';
import { Journal } from './journal.ts';
import { checkWritable, Staging } from './staging.ts';
import { zipFolder } from './zip.ts';

/** What decides which files a data set has. Its manifest has the same fields. */
export interface Plan {
  format: string;
  every: number;
  clips: PlacedClip[];
}

const PLAN = `${PARTS}plan`;

/** One data set in a folder, which fills clip by clip and can be resumed, or in a zip, which appears at the end. */
export class DatasetFolder<Report> {
  readonly #folder: string;
  readonly #plan: Plan;
  readonly #zip: Staging | undefined;
  readonly #journal: Journal;
  readonly #inputs = new Set<string>();

  constructor(out: string, plan: Plan) {
    const ending = isFolder(out) ? '' : extensionOf(nameOf(out));
    if (['json', 'xml', 'txt', 'yaml'].includes(ending)) {
      throw new InputError(
        `A data set with a split is many files, and ${out} is one. Give a folder or a .zip as --out.`,
      );
    }
    checkWritable(out, ending === 'zip' ? 'file' : 'folder');
    this.#plan = plan;
    this.#zip = ending === 'zip' ? new Staging(out) : undefined;
    this.#folder = this.#zip ? join(this.#zip.folder, 'files') : out;
    this.#journal = new Journal(this.#folder);
    for (const earlier of [PLAN, MANIFEST]) checkAgrees(join(this.#folder, earlier), plan, out);
  }

  /** Of a clip that the same command finished before it was cut short. */
  earlier(name: string): Report | undefined {
    const path = join(this.#folder, reportOf(name));
    return this.#journal.has(name) && existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as Report) : undefined;
  }

  /** `produce` makes the folder that it is given, and writes the clip's files there. */
  async write(
    name: string,
    { files, masks }: InputClip,
    produce: (folder: string) => Promise<Report>,
  ): Promise<Report> {
    for (const { location } of [...files, ...masks]) this.#inputs.add(location);
    const report = await this.#publish(async (staged) => {
      const report = await produce(staged);
      mkdirSync(join(staged, PARTS), { recursive: true });
      writeFileSync(join(staged, PLAN), JSON.stringify(this.#plan));
      writeFileSync(join(staged, reportOf(name)), JSON.stringify(report));
      return report;
    });
    this.#journal.add(name);
    return report;
  }

  readonly readPart = async (path: string): Promise<string> => readFileSync(join(this.#folder, path), 'utf8');

  /** Unless it `isWhole`, a folder stays ready for the same command to add the clips that failed, and no zip is made. */
  async finish(shared: Iterable<OutputFile>, isWhole: boolean): Promise<void> {
    await this.#publish(async (staged) => {
      for (const { path, data } of shared) {
        mkdirSync(dirname(join(staged, path)), { recursive: true });
        await writeFile(join(staged, path), data instanceof Blob ? data.stream() : data);
      }
    });
    if (!isWhole) return this.#zip?.discard();
    this.#journal.remove();
    rmSync(join(this.#folder, PARTS), { recursive: true, force: true });
    if (!this.#zip) return;
    const file = join(this.#zip.folder, 'file');
    await zipFolder(this.#folder, file);
    this.#zip.publish(file, this.#inputs);
    this.#zip.discard();
  }

  async #publish<T>(produce: (staged: string) => Promise<T>): Promise<T> {
    const stage = new Staging(this.#folder);
    try {
      const staged = join(stage.folder, 'folder');
      const result = await produce(staged);
      stage.publish(staged, this.#inputs);
      return result;
    } finally {
      stage.discard();
    }
  }
}

const reportOf = (name: string): string => `${PARTS}${name}.report`;

/** Files left by another split would put one clip in both training and validation. */
function checkAgrees(path: string, plan: Plan, out: string): void {
  if (!existsSync(path)) return;
  const splits = new Map(plan.clips.map(({ name, split }) => [name, split]));
  try {
    const { format, every, clips } = JSON.parse(readFileSync(path, 'utf8')) as Plan;
    const stays = ({ name, split }: PlacedClip) => splits.has(name) && splits.get(name) === split;
    if (format === plan.format && every === plan.every && clips.every(stays)) return;
  } catch {
    // It is not ours, and is no more to be mixed with.
  }
  throw new InputError(`${out} holds a data set with other clips, frames or splits. Give an empty folder as --out.`);
}
