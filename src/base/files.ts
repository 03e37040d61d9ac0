/** A file from a drop, a folder, a zip or the command line. Its bytes are fetched when asked for. */
export interface InputFile {
  /** With `/` between folders, relative to what was dropped: `walking/00001.jpg`. */
  path: string;
  size: number;
  blob(): Promise<Blob>;
  /** Where that is quicker than making a blob and reading it, as for a small file in a zip. */
  bytes?(): Promise<Uint8Array<ArrayBuffer>>;
}

/** The form of a file that can cross workers and be stored. */
export interface NamedBlob {
  path: string;
  blob: Blob;
}

/** One file of an export. Large ones stream. */
export interface OutputFile {
  path: string;
  data: Uint8Array | Blob | ReadableStream<Uint8Array>;
}

export function toInputFile({ path, blob }: NamedBlob): InputFile {
  return { path, size: blob.size, blob: () => Promise.resolve(blob) };
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** The base name without its extension. */
export function stemOf(path: string): string {
  return baseName(path).replace(/(?<=.)\.[^.]*$/, '');
}

/** In lower case, without the dot; empty if there is none. */
export function extensionOf(path: string): string {
  return baseName(path)
    .slice(stemOf(path).length + 1)
    .toLowerCase();
}

/** What operating systems leave in folders and zips. */
export function isSystemFile(path: string): boolean {
  return /(^|\/)(__MACOSX\/|\.[^/]+$|Thumbs\.db$|desktop\.ini$)/i.test(path);
}

const collator = new Intl.Collator('en', { numeric: true });

/** Orders names as people do: `2.jpg` before `10.jpg`. */
export function compareNames(a: string, b: string): number {
  return collator.compare(a, b) || (a < b ? -1 : Number(a > b));
}
