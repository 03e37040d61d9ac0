/** When what is at `--out` may be replaced. */
import { readdirSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { isSystemFile } from '../../src/base/files.ts';
import { listSome } from '../../src/formats/reading/wording.ts';
import type { InputClip } from '../input/clips.ts';
import { statIfThere } from '../input/disk.ts';
import type { OutputJob } from './job.ts';

/** Throws unless `--out` is free, or may be replaced. An empty file or folder is free. */
export function checkFree(job: OutputJob): void {
  const { out } = job.flags;
  const existing = statIfThere(out);
  if (!existing) return;
  if (!existing.isDirectory()) return existing.size > 0 ? checkMayReplace(job, `${out} already exists.`) : undefined;
  const names = readdirSync(out).filter((name) => !isSystemFile(name));
  if (names.length > 0) checkMayReplace(job, `${out} already holds ${listSome(names)}.`);
}

/** `found` says what is in the way. */
export function checkMayReplace(job: OutputJob, found: string): void {
  const { out, overwrite } = job.flags;
  const place = realpathSync.native(out);
  const holds = (path: string) => join(path, sep).startsWith(join(place, sep));
  const isLost = (path: string) => statIfThere(path) && (holds(resolve(path)) || holds(realpathSync.native(path)));
  const refusal = (reason: string) => new InputError(`${reason}, so it is never replaced. Choose another --out.`);

  const input = [...job.input.named, ...job.optionFiles.values(), ...job.input.clips.flatMap(filesOf)].find(isLost);
  if (input)
    throw refusal(realpathSync.native(input) === place ? `${out} is an input` : `${out} holds the input ${input}`);
  if (isLost(process.cwd())) throw refusal(`${out} is or holds the current folder`);
  if (isLost(homedir())) throw refusal(`${out} is or holds your home folder`);
  if (!overwrite) throw new InputError(`${found} Choose another --out, or pass --overwrite to replace it, whole.`);
}

function filesOf(clip: InputClip): string[] {
  return (['files', 'masks'] as const).flatMap((kind) => {
    try {
      return clip[kind].map(({ location }) => location);
    } catch (error) {
      // A sequence that cannot be listed is reported when its turn comes.
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}
