import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { OutputFile } from '../../src/base/files.ts';
import { filesUnder } from './staging.ts';

export async function zipFolder(folder: string, zip: string): Promise<void> {
  const { zipStream } = await import('../../src/formats/files/zip-writer.ts');
  async function* files(): AsyncIterable<OutputFile> {
    for (const path of filesUnder(folder).sort()) {
      yield { path, data: Readable.toWeb(createReadStream(join(folder, path))) as ReadableStream<Uint8Array> };
    }
  }
  await pipeline(zipStream(files()), createWriteStream(zip));
}
