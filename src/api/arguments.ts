import type { NamedBlob } from '../base/files.ts';
import { Job, type Progress } from '../base/job.ts';

/** A `File` goes by its name, or by its path if it came from a folder. */
export type ScriptFile = File | NamedBlob;

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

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
