/** The one place where text files are decoded and encoded. */
import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { extensionOf, type InputFile } from '../../base/files.ts';
import { jsonFaultIn } from './json-fault.ts';

/** Just under the longest string that V8 can make. */
const LARGEST_TEXT = 500e6;
const CHUNK_CHARACTERS = 1 << 16;

/** UTF-8, unless a byte-order mark says UTF-16. Anything else is refused, as a guess could change the names in it. */
export function decodeText(bytes: Uint8Array, path: string): string {
  const advice = extensionOf(path) === 'csv' ? 'Save it as UTF-8: in Excel, as “CSV UTF-8”.' : 'Save it as UTF-8.';
  const refusal = `${path} is not UTF-8 text. ${advice}`;
  let text: string;
  try {
    text = new TextDecoder(getBOMEncoding(bytes) ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new InputError(refusal, { cause });
  }
  // UTF-16 with no mark, and UTF-32, decode with no error, and with zeros between the letters.
  if (text.includes('\0')) throw new InputError(refusal);
  return text;
}

export async function readText(file: InputFile): Promise<string> {
  if (file.size > LARGEST_TEXT) {
    throw new InputError(`${file.path} is too large to read. The limit for text is ${LARGEST_TEXT / 1e6} MB.`);
  }
  const bytes = new Uint8Array(await (await file.blob()).arrayBuffer());
  // Joined files can have further marks inside, and DOS tools end with Ctrl-Z.
  return decodeText(bytes, file.path).replaceAll('\ufeff', '').replaceAll('\x1a', '');
}

/** With any line ends. */
export function linesOf(text: string): string[] {
  return text.split(/\r*\n|\r/);
}

/** Several importers look at one file in turn. */
const parsed = new WeakMap<InputFile, unknown>();

export async function readJson(file: InputFile): Promise<unknown> {
  if (parsed.has(file)) return parsed.get(file);
  const text = await readText(file);
  try {
    parsed.set(file, JSON.parse(text));
  } catch (cause) {
    throw new InputError(`${file.path} is not valid JSON: ${jsonFaultIn(text)}.`, { cause });
  }
  return parsed.get(file);
}

/** The message names the first field that is wrong. */
export function checkShape<Schema extends v.GenericSchema>(
  schema: Schema,
  value: unknown,
  file: InputFile,
  format: string,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const problem = issue.input === undefined ? 'is missing' : `cannot be ${issue.received.slice(0, 40)}`;
  throw new InputError(`${file.path} is not valid ${format}: ${v.getDotPath(issue) ?? 'its content'} ${problem}.`);
}

/** In ASCII, because Python on Windows opens JSON in the local code page. */
export function toJson(value: unknown): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[\u007f-\uffff]/g, escape);
}

/** Makes the pieces only as the stream is read. */
export function textStream(pieces: AsyncIterable<string>): ReadableStream<Uint8Array> {
  const iterator = pieces[Symbol.asyncIterator]();
  const encoder = new TextEncoder();
  return new ReadableStream({
    async pull(controller) {
      let text = '';
      let done = false;
      while (!done && text.length < CHUNK_CHARACTERS) {
        const next = await iterator.next();
        if (next.done) done = true;
        else text += next.value;
      }
      if (text) controller.enqueue(encoder.encode(text));
      if (done) controller.close();
    },
    async cancel() {
      await iterator.return?.();
    },
  });
}

/** Text that is needed later. It is kept in blobs, which the browser moves to disk as they add up. */
export class TextSpool {
  readonly #blobs: Blob[] = [];
  #text = '';

  append(text: string): void {
    this.#text += text;
    if (this.#text.length < CHUNK_CHARACTERS) return;
    this.#blobs.push(new Blob([this.#text]));
    this.#text = '';
  }

  async *pieces(): AsyncGenerator<string> {
    for (const blob of this.#blobs) yield await blob.text();
    yield this.#text;
  }
}
