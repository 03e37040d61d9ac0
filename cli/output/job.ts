/** What makes two runs the same job: the command, its options, and the contents of the files that it reads. */
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Shard } from '../flags/shard.ts';
import type { Input, InputClip } from '../input/clips.ts';
import { statIfThere } from '../input/disk.ts';
import { VERSION } from '../paths.ts';

export interface OutputFlags {
  out: string;
  overwrite?: boolean;
  shard?: Shard;
}

/** These do not change a clip's result. What `masks` names counts with each clip. */
const NEUTRAL_OPTIONS = ['out', 'overwrite', 'shard', 'json', 'backend', 'masks'];
/** These may name a file. */
const FILE_OPTIONS = ['model', 'detector', 'classes', 'background', 'layer'];

const hashOf = (value: unknown): string => createHash('sha256').update(JSON.stringify(value)).digest('hex');

export class OutputJob {
  readonly input: Input;
  readonly flags: OutputFlags;
  /** By the option's name. */
  readonly optionFiles = new Map<string, string>();
  readonly #command: string;
  /** One file may hold the masks of every clip. */
  readonly #contents = new Map<string, Promise<string>>();

  constructor(command: string, input: Input, flags: OutputFlags) {
    this.#command = command;
    this.input = input;
    this.flags = flags;
    for (const [name, value] of Object.entries(flags)) {
      if (FILE_OPTIONS.includes(name) && statIfThere(value)?.isFile()) this.optionFiles.set(name, value);
    }
  }

  /** The same job, whole, for another folder. */
  into(out: string): OutputJob {
    return new OutputJob(this.#command, this.input, { ...this.flags, out, shard: undefined });
  }

  /** Equal for all shards of a job. `facts` are whatever else decides the results. */
  async key(facts: unknown): Promise<string> {
    const options: Record<string, unknown> = {};
    for (const [name, value] of Object.entries(this.flags).sort(([a], [b]) => (a < b ? -1 : 1))) {
      const file = this.optionFiles.get(name);
      if (!NEUTRAL_OPTIONS.includes(name)) options[name] = file ? await this.#contentOf(file) : value;
    }
    return hashOf([VERSION, this.#command, options, facts]);
  }

  /** Of the clip's footage and masks, as they were when this run first asked. */
  async keyOf({ files, masks }: InputClip, facts: unknown): Promise<string> {
    const contents: string[][] = [];
    for (const { path, location } of [...files, ...masks]) contents.push([path, await this.#contentOf(location)]);
    return hashOf([contents, facts]);
  }

  #contentOf(location: string): Promise<string> {
    if (!this.#contents.has(location)) {
      const hash = createHash('sha256');
      this.#contents.set(
        location,
        pipeline(createReadStream(location), hash).then(() => hash.digest('hex')),
      );
    }
    return this.#contents.get(location)!;
  }
}
