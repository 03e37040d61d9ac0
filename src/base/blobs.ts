const CHUNK_BYTES = 2 ** 22;

/** In place of `blob.stream()`, which in WebKit reads ahead without bound, and stalls or crashes on a large file. */
export function streamOfBlob(blob: Blob): ReadableStream<Uint8Array> {
  let offset = 0;
  return new ReadableStream({
    async pull(controller) {
      if (offset >= blob.size) return controller.close();
      controller.enqueue(new Uint8Array(await blob.slice(offset, (offset += CHUNK_BYTES)).arrayBuffer()));
    },
  });
}

/** The same bytes in a buffer that holds nothing else. Cloning a view, or WebKit's file writer, takes its whole buffer. */
export function alone(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const isAlone = bytes.buffer instanceof ArrayBuffer && bytes.byteLength === bytes.buffer.byteLength;
  return isAlone ? (bytes as Uint8Array<ArrayBuffer>) : new Uint8Array(bytes);
}

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}
