import type { OutputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { zipStream } from '../../formats/files/zip-writer.ts';

type Write = (file: OutputFile) => Promise<void>;

/** Zips the files that `produce` writes into `sink`. Each write ends when the zip has taken all of its file. */
export async function zipInto<T>(
  { signal }: Job,
  sink: WritableStream<Uint8Array>,
  produce: (write: Write) => Promise<T>,
): Promise<T> {
  type Handed = { file: OutputFile; taken: () => void };
  const { readable, writable } = new TransformStream<Handed, Handed>();
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  async function* files(): AsyncGenerator<OutputFile> {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      yield next.value.file;
      next.value.taken();
    }
  }
  const zipping = zipStream(files()).pipeTo(sink, { signal });
  let fail: ((error: unknown) => void) | undefined;
  let failure: { error: unknown } | undefined;
  zipping.catch((error: unknown) => ((failure = { error }), fail?.(error)));
  try {
    const result = await produce(
      (file) =>
        new Promise((taken, reject) => {
          fail = reject;
          if (failure) reject(failure.error);
          else writer.write({ file, taken }).catch(reject);
        }),
    );
    await writer.close();
    await zipping;
    return result;
  } catch (error) {
    if (!failure) await writer.abort(error);
    await zipping.catch(() => {});
    throw error;
  }
}
