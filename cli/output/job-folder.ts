/** A folder that fills clip by clip. Each result has a receipt, by which the same job resumes and its shards share. */
import { randomUUID } from 'node:crypto';
import { existsSync, lstatSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isSystemFile } from '../../src/base/files.ts';
import { listSome } from '../../src/formats/reading/wording.ts';
import { takeShard } from '../flags/shard.ts';
import type { InputClip } from '../input/clips.ts';
import { isFolder, statIfThere } from '../input/disk.ts';
import { RECEIPTS } from '../paths.ts';
import { removeNow } from '../temporary.ts';
import type { OutputJob } from './job.ts';
import { checkMayReplace } from './overwrite.ts';
import { checkWritable, filesUnder, moveInto, Staging } from './staging.ts';

interface Receipt<Report> {
  /** The key of the clip's footage and masks. */
  clip?: string;
  /** The stamp of each file, by its path in the folder. */
  files: Record<string, string | undefined>;
  report: Report;
}

/** What decides the results, beside the options and the clips' own files. */
export interface Facts {
  shared?: unknown;
  of?(clip: InputClip): unknown;
}

/** In place of a clip's name, for the files that belong to all clips. */
const SHARED = '';

const namesIn = (folder: string): string[] => (isFolder(folder) ? readdirSync(folder) : []);
const topsOf = ({ files }: Receipt<unknown>): string[] => Object.keys(files).map((path) => path.split('/')[0]);

function stampOf(path: string): string | undefined {
  const stats = statIfThere(path);
  return stats && `${stats.size} ${stats.mtimeMs}`;
}

/** Tells a file or folder from one that another shard has since put in its place. */
function identityOf(path: string): string | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats && `${stats.ino} ${stats.ctimeMs}`;
}

export class JobFolder<Report> {
  /** The reports of this shard's clips that an earlier run of the job finished, by name. */
  readonly finished = new Map<string, Report>();
  readonly #job: OutputJob;
  readonly #out: string;
  /** The folder of this job's receipts. */
  readonly #receipts: string;
  readonly #facts: Facts;
  /** The names of the results that this run writes again. */
  readonly #outdated = new Set([SHARED]);
  #isCleared = false;

  private constructor(job: OutputJob, key: string, facts: Facts) {
    this.#job = job;
    this.#out = job.flags.out;
    this.#receipts = join(this.#out, RECEIPTS, key);
    this.#facts = facts;
  }

  /** Throws if the folder holds anything that is not this job's, unless that may be replaced. It changes nothing. */
  static async open<Report>(job: OutputJob, facts: Facts = {}): Promise<JobFolder<Report>> {
    checkWritable(job.flags.out, 'folder');
    const folder = new JobFolder<Report>(job, await job.key(facts.shared), facts);
    await folder.#judgeResults();
    folder.#findStrays();
    return folder;
  }

  /** Call it before the work, so that the receipt is for the files that were read. */
  keyOf(clip: InputClip): Promise<string> {
    return this.#job.keyOf(clip, this.#facts.of?.(clip));
  }

  /** `produce` makes the folder that it is given, and writes the clip's files there, as they are to lie in this one. */
  async write(clip: InputClip, produce: (folder: string) => Promise<Report>): Promise<Report> {
    return this.#publish(clip.name, await this.keyOf(clip), produce);
  }

  writeShared(produce: (folder: string) => Promise<void>): Promise<void> {
    return this.#publish(SHARED, undefined, produce);
  }

  /** After the last clip, if none failed. Shards leave the receipts, which the other shards need. */
  finish(): void {
    if (!this.#isCleared) this.#clear();
    if (!this.#job.flags.shard) removeNow(join(this.#out, RECEIPTS));
  }

  async #publish<T>(name: string, clip: string | undefined, produce: (folder: string) => Promise<T>): Promise<T> {
    const stage = new Staging(this.#receiptPath(name));
    try {
      const staged = join(stage.folder, 'folder');
      const draft = join(stage.folder, 'receipt');
      const report = await produce(staged);
      if (!this.#isCleared) this.#clear();
      const files = Object.fromEntries(filesUnder(staged).map((path) => [path, stampOf(join(staged, path))]));
      writeFileSync(draft, JSON.stringify({ clip, files, report } satisfies Receipt<T>));
      // The receipt comes first, so that another shard never finds files without one.
      renameSync(draft, this.#receiptPath(name));
      moveInto(staged, this.#out);
      return report;
    } finally {
      stage.discard();
    }
  }

  async #judgeResults(): Promise<void> {
    const { input, flags } = this.#job;
    const changed: string[] = [];
    for (const clip of takeShard(input.clips, flags.shard)) {
      const receipt = this.#read(clip.name);
      if (!receipt) continue;
      const files = Object.entries(receipt.files).map(([path, was]) => ({ was, is: stampOf(join(this.#out, path)) }));
      const present = files.filter(({ is }) => is !== undefined);
      const isEdited = present.some(({ is, was }) => is !== was);
      const isSame = receipt.clip === (await this.keyOf(clip));
      if (isSame && present.length === files.length && !(isEdited && flags.overwrite)) {
        this.finished.set(clip.name, receipt.report);
        continue;
      }
      this.#outdated.add(clip.name);
      if (present.length > 0 && (!isSame || isEdited)) changed.push(clip.name);
    }
    const known = new Set([SHARED, ...input.clips.map(({ name }) => name)]);
    for (const name of this.#written().filter((name) => !known.has(name))) {
      this.#outdated.add(name);
      if (Object.keys(this.#read(name)?.files ?? {}).some((path) => existsSync(join(this.#out, path))))
        changed.push(name);
    }
    if (changed.length === 0) return;
    const found = `${this.#out} holds results for ${listSome(changed)}, whose footage, masks or files have changed since.`;
    checkMayReplace(this.#job, found);
  }

  /** What no receipt accounts for, by name, with its identity. Throws unless that may be replaced. */
  #findStrays(): Map<string, string | undefined> {
    // Listed before the receipts are read, as another shard may be writing.
    const entries = namesIn(this.#out).map((name) => [name, identityOf(join(this.#out, name))] as const);
    const kept = this.#written().filter((name) => !(this.#job.flags.overwrite && this.#outdated.has(name)));
    const own = new Set([RECEIPTS, ...kept.flatMap((name) => this.#read(name) ?? []).flatMap(topsOf)]);
    const strays = new Map(entries.filter(([name]) => !own.has(name)));
    const found = [...strays.keys()].filter((name) => !isSystemFile(name));
    if (found.length > 0) {
      checkMayReplace(this.#job, `${this.#out} already holds ${listSome(found)}, not from these inputs and options.`);
    }
    return found.length > 0 ? strays : new Map();
  }

  /** It waits for the first result, so that a run which fails at once destroys nothing. */
  #clear(): void {
    const strays = this.#findStrays();
    const bin = new Staging(join(this.#receipts, `old-${randomUUID()}`));
    for (const [name, identity] of strays) {
      const path = join(this.#out, name);
      // A move takes no time, so it cannot catch what another shard writes there next.
      if (identity && identityOf(path) === identity) moveIfThere(path, join(bin.folder, name));
    }
    bin.discard();
    for (const name of this.#outdated) {
      for (const path of Object.keys(this.#read(name)?.files ?? {})) removeNow(join(this.#out, path));
      removeNow(this.#receiptPath(name));
    }
    const jobs = namesIn(join(this.#out, RECEIPTS)).map((key) => join(this.#out, RECEIPTS, key));
    if (this.#job.flags.overwrite) for (const other of jobs) if (other !== this.#receipts) removeNow(other);
    this.#isCleared = true;
  }

  #written(): string[] {
    return namesIn(this.#receipts).flatMap((file) => /^\.(.*)\.receipt$/s.exec(file)?.[1] ?? []);
  }

  /** Hidden, so that it is not taken for the clip's masks when the folder is dropped on the page. */
  #receiptPath(name: string): string {
    return join(this.#receipts, `.${name}.receipt`);
  }

  #read(name: string): Receipt<Report> | undefined {
    const path = this.#receiptPath(name);
    return existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as Receipt<Report>) : undefined;
  }
}

/** Another shard may have been quicker. */
function moveIfThere(path: string, target: string): void {
  try {
    renameSync(path, target);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
}
