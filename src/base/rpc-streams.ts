/** Carries streams of bytes between threads a chunk at a time, because WebKit cannot transfer a stream. */
import { expose, releaseProxy, type TransferHandler, wrap } from 'comlink';
import { alone } from './blobs.ts';
import { messageOf } from './errors.ts';
import type { OutputFile } from './files.ts';
import { pulse } from './patience.ts';

interface Sink {
  write(chunk: Uint8Array): Promise<void>;
  close(): Promise<void>;
  abort(message: string): Promise<void>;
}

interface Source {
  /** Undefined at the end. */
  read(): Promise<Uint8Array | undefined>;
  cancel(message: string): Promise<void>;
}

function portTo(api: Sink | Source): MessagePort {
  const { port1, port2 } = new MessageChannel();
  expose(api, port1);
  return port2;
}

export const writableHandler: TransferHandler<WritableStream<Uint8Array>, MessagePort> = {
  canHandle: (value) => value instanceof WritableStream,
  serialize(stream) {
    const writer = stream.getWriter();
    const port = portTo({
      write: (chunk) => writer.write(chunk),
      close: () => writer.close(),
      abort: (message) => writer.abort(new Error(message)),
    });
    return [port, [port]];
  },
  deserialize(port) {
    const sink = wrap<Sink>(port);
    return new WritableStream({
      write: (chunk) => sink.write(alone(chunk)).then(pulse),
      close: () => sink.close().finally(() => sink[releaseProxy]()),
      abort: (reason) => sink.abort(messageOf(reason)).finally(() => sink[releaseProxy]()),
    });
  },
};

type StreamedFile = OutputFile & { data: ReadableStream<Uint8Array> };

export const streamedFileHandler: TransferHandler<StreamedFile, { path: string; port: MessagePort }> = {
  canHandle: (value): value is StreamedFile => (value as OutputFile | undefined)?.data instanceof ReadableStream,
  serialize({ path, data }) {
    const reader = data.getReader();
    const port = portTo({
      async read() {
        const { value } = await reader.read();
        pulse();
        return value && alone(value);
      },
      cancel: (message) => reader.cancel(new Error(message)),
    });
    return [{ path, port }, [port]];
  },
  deserialize({ path, port }) {
    const source = wrap<Source>(port);
    const data = new ReadableStream<Uint8Array>({
      async pull(controller) {
        const chunk = await source.read();
        if (chunk) controller.enqueue(chunk);
        else controller.close();
      },
      cancel: (reason) => source.cancel(messageOf(reason)),
    });
    return { path, data };
  },
};
