import type { NamedBlob } from '../base/files.ts';
import { Job } from '../base/job.ts';
import type { CallOptions, ScriptFile } from './contract.ts';

export function jobOf({ signal, onProgress }: CallOptions = {}): Job {
  signal?.throwIfAborted();
  return new Job(signal, onProgress);
}

/** A call's options without those that make its job, which could not cross to a worker. */
export function settingsIn<Options extends CallOptions>(options: Options | undefined): Options | undefined {
  return options && { ...options, signal: undefined, onProgress: undefined };
}

export function toNamedBlob(file: ScriptFile): NamedBlob {
  return file instanceof File ? { path: file.webkitRelativePath || file.name, blob: file } : file;
}
