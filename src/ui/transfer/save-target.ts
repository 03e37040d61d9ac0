/** Where an export goes. It is written as it is made, so its size is not bounded by memory. */
import { alone } from '../../base/blobs.ts';
import { isAbort, MaskreelError } from '../../base/errors.ts';
import type { Job } from '../../base/job.ts';

interface SaveTarget {
  /** The user may have changed it. */
  name: string;
  writable: WritableStream<Uint8Array>;
  /** Call it after `writable` has closed. */
  finish(): Promise<void>;
  /** Call it after `writable` was aborted. */
  discard(): Promise<void>;
  /** Set if it goes through the site's storage, which may be full. */
  withoutStorage?(): SaveTarget;
}

type FileHandle = FileSystemFileHandle & { remove?: () => Promise<void> };
type PickerWindow = Window & { showSaveFilePicker?: (options: { suggestedName: string }) => Promise<FileHandle> };

const TEMPORARY_FOLDER = 'exports';
/** A page cannot see a download end, so its file is kept for as long as a slow disk would need. */
const KEEP_MS = 60_000;
const SLOW_BYTES_PER_MS = 5_000;

/** Call it straight from a click: the picker needs that. Throws an AbortError if the user cancels. */
export async function openSaveTarget(name: string): Promise<SaveTarget> {
  const page = window as PickerWindow;
  // Scripts that drive a browser see downloads, but cannot answer a picker.
  if (page.showSaveFilePicker && !navigator.webdriver) {
    try {
      return await pickedFile(await page.showSaveFilePicker({ suggestedName: name }));
    } catch (error) {
      // A framed page, or a policy, may forbid the picker.
      if (isAbort(error)) throw error;
    }
  }
  return openDownload(name);
}

/** Asks nothing, and overwrites nothing: the file goes where the browser puts downloads. */
export function openDownload(name: string): Promise<SaveTarget> {
  // Safari before 26 cannot write to its file storage from the page, and private windows may have none.
  if (!('FileSystemWritableFileStream' in window)) return Promise.resolve(blobFile(name));
  return temporaryFile(name).catch(() => blobFile(name));
}

/** Runs `produce`, which must close the sink that it is given, and may be run again. If anything fails, no partial file is left. */
export async function saveTo<T>(
  job: Job,
  target: SaveTarget,
  produce: (sink: WritableStream<Uint8Array>) => Promise<T>,
): Promise<T> {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, controller) => controller.enqueue(alone(chunk)),
  });
  const stop = new AbortController();
  const writing = readable.pipeTo(target.writable, { signal: AbortSignal.any([job.signal, stop.signal]) });
  try {
    const [result] = await Promise.all([produce(writable), writing]);
    await target.finish();
    return result;
  } catch (error) {
    stop.abort();
    const causes = [error, await writing.catch((cause: unknown) => cause)];
    await target.discard().catch(() => {});
    if (!causes.some((cause) => cause instanceof Error && cause.name === 'QuotaExceededError')) throw error;
    // A backup is needed most when storage is full.
    if (target.withoutStorage) return saveTo(job, target.withoutStorage(), produce);
    throw new MaskreelError('quota', `There is no room to write ${target.name}. Free some space and export again.`);
  }
}

/** Deletes the temporary files of downloads that must have ended, this visit's or an earlier one's. */
export async function sweepTemporaryFiles(): Promise<void> {
  try {
    const folder = await temporaryFolder();
    for await (const entry of folder.values()) {
      const file = await (entry as FileSystemFileHandle).getFile().catch(() => undefined);
      // A file that another tab is writing is locked, and so stays.
      if (file && Date.now() >= file.lastModified + keepFor(file)) await folder.removeEntry(entry.name).catch(() => {});
    }
  } catch {
    // Without file storage there is nothing to delete.
  }
}

async function pickedFile(handle: FileHandle): Promise<SaveTarget> {
  return {
    name: handle.name,
    writable: await handle.createWritable(),
    finish: async () => {},
    async discard() {
      if ((await handle.getFile()).size === 0) await handle.remove?.();
    },
  };
}

async function temporaryFile(name: string): Promise<SaveTarget> {
  const folder = await temporaryFolder();
  const handle = await folder.getFileHandle(crypto.randomUUID(), { create: true });
  return {
    name,
    writable: await handle.createWritable(),
    async finish() {
      const file = await handle.getFile();
      download(file, name);
      setTimeout(() => void sweepTemporaryFiles(), keepFor(file));
    },
    discard: () => folder.removeEntry(handle.name),
    withoutStorage: () => blobFile(name),
  };
}

/** The last resort. Browsers move large blobs to disk where they may. */
function blobFile(name: string): SaveTarget {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const blob = new Response(readable).blob();
  blob.catch(() => {});
  return { name, writable, finish: async () => download(await blob, name), discard: async () => {} };
}

async function temporaryFolder(): Promise<FileSystemDirectoryHandle> {
  return (await navigator.storage.getDirectory()).getDirectoryHandle(TEMPORARY_FOLDER, { create: true });
}

function keepFor({ size }: Blob): number {
  return KEEP_MS + size / SLOW_BYTES_PER_MS;
}

function download(blob: Blob, name: string): void {
  // With no type, a browser may guess one and add its extension to the name.
  const href = URL.createObjectURL(blob.slice(0, blob.size, 'application/octet-stream'));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), keepFor(blob));
}
