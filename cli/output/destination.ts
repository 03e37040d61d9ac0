/** Where `--out` puts the result of each clip. */
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { extensionOf } from '../../src/base/files.ts';
import type { InputClip, Input } from '../input/clips.ts';
import { isFolder, nameOf, statIfThere } from '../input/disk.ts';
import type { Shard } from '../flags/shard.ts';
import { Journal } from './journal.ts';
import { mergeJson } from './merge-json.ts';
import { checkSparesInputs, checkWritable, filesUnder, type Kind, Staging } from './staging.ts';
import { zipFolder } from './zip.ts';

export interface DestinationOptions {
  out: string;
  /** Set if a clip's result is one file. Otherwise it is a folder of files, or a zip of them. */
  extension?: string;
  shard?: Shard;
}

export interface Destination {
  /** Whether an earlier run left the whole result, and this run may keep it. */
  isFinished(clip: InputClip, frameCount: number): boolean;
  /** Fails, before the long work, if files with these names would replace the clip's own. */
  checkSpares(clip: InputClip, names: string[]): void;
  /** `produce` writes the clip's result at `path`: as a folder, or else as its one file or a zip. */
  write<T>(clip: InputClip, produce: (path: string, kind: Kind) => Promise<T>): Promise<T>;
  /** After the last clip, if none failed. */
  finish(): Promise<void>;
}

export function openDestination(input: Input, options: DestinationOptions): Destination {
  const { out, extension } = options;
  const ending = isFolder(out) ? '' : extensionOf(nameOf(out));
  const kind = extension !== undefined || ending === 'zip' ? 'file' : 'folder';
  if (!input.dataset || (input.clips.length === 1 && ending === extension)) {
    checkWritable(out, kind);
    return separate(() => out, kind, options);
  }
  if (ending === 'zip' || ending === extension) return combined(ending, options);
  checkWritable(out, 'folder');
  const target = ({ name }: InputClip) => join(out, extension ? `${name}.${extension}` : name);
  return separate(target, kind, options, options.shard ? undefined : new Journal(out));
}

function inputsOf({ files, masks }: InputClip): Set<string> {
  return new Set([...files, ...masks].map(({ location }) => location));
}

/** Each clip has a file or folder of its own, which appears as soon as the clip is done. */
function separate(
  targetOf: (clip: InputClip) => string,
  kind: Kind,
  { shard }: DestinationOptions,
  journal?: Journal,
): Destination {
  return {
    isFinished(clip, frameCount) {
      const target = targetOf(clip);
      if (!shard && !journal?.has(clip.name)) return false;
      if (kind === 'file') return !isFolder(target) && Boolean(statIfThere(target)?.size);
      return isFolder(target) && filesUnder(target).filter((name) => !name.startsWith('.')).length >= frameCount;
    },
    checkSpares(clip, names) {
      const target = targetOf(clip);
      checkWritable(target, kind);
      checkSparesInputs(kind === 'folder' ? names.map((name) => join(target, name)) : [target], inputsOf(clip));
    },
    async write(clip, produce) {
      const stage = new Staging(targetOf(clip));
      try {
        const staged = join(stage.folder, kind);
        const result = await produce(staged, kind);
        stage.publish(staged, inputsOf(clip));
        journal?.add(clip.name);
        return result;
      } finally {
        stage.discard();
      }
    },
    finish: async () => journal?.remove(),
  };
}

/** A data set in one zip or one JSON file, which appears when every clip is done. */
function combined(ending: string, { out, extension, shard }: DestinationOptions): Destination {
  if (ending !== 'zip' && ending !== 'json') {
    throw new InputError(`${out} can hold only one video, and the data set has several. Give a folder as --out.`);
  }
  if (shard && shard.count > 1) {
    throw new InputError(`Shards cannot share the one file ${out}. Give a folder as --out.`);
  }
  checkWritable(out, 'file');
  const stage = new Staging(out);
  const [file, files] = ['file', 'files'].map((name) => join(stage.folder, name));
  mkdirSync(files);
  const parts = new Map<string, string>();
  return {
    isFinished: () => false,
    checkSpares: (clip) => checkSparesInputs([out], inputsOf(clip)),
    write({ name }, produce) {
      const part = join(files, extension ? `${name}.${extension}` : name);
      parts.set(name, part);
      return produce(part, extension ? 'file' : 'folder');
    },
    async finish() {
      if (ending === 'zip') await zipFolder(files, file);
      else mergeJson(parts, file);
      stage.publish(file, new Set());
      stage.discard();
    },
  };
}
