/** ProRes 4444. Browsers have no encoder for it, so ffmpeg encodes a few frames at a time, and we mux them. */
import { EncodedPacket, EncodedVideoPacketSource, MovOutputFormat, Output, StreamTarget } from 'mediabunny';
import { streamOfBlob } from '../../base/blobs.ts';
import { MaskreelError } from '../../base/errors.ts';
import type { Size } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { VideoOutRequest } from '../contract.ts';
import { INPUT, OUTPUT } from '../ffmpeg/protocol.ts';
import { run } from '../ffmpeg/run.ts';
import { steadyRate, timingOf } from './timing.ts';
import { BT709, toYuva444 } from './to-yuv.ts';

/** Of raw frames, for one run of ffmpeg. */
const BATCH_BYTES = 64 * 2 ** 20;
/** A fixed quantiser spares the search for a bit rate. Alpha is never quantised. */
const ENCODER = '-c:v prores_ks -profile:v 4444 -qscale:v 4 -alpha_bits 16 -vendor apl0';
const TAGS = '-vf setparams=color_primaries=bt709:color_trc=bt709:colorspace=bt709';
/** In a frame, the low byte of the bitstream's version. */
const VERSION_AT = 11;

/** Editors want a plain movie, whose start is written last. So it is gathered in a blob, which may lie on disk. */
export async function writeProres(job: Job, request: VideoOutRequest): Promise<ReadableStream<Uint8Array>> {
  const { width, height } = request;
  const timing = timingOf(request);
  const { first, timestamps, duration } = timing;
  let file = new Blob();
  const spool = new WritableStream<{ data: Uint8Array<ArrayBuffer>; position: number }>({
    write({ data, position }) {
      file = new Blob([file.slice(0, position), data, file.slice(position + data.length)]);
    },
  });
  const target = new StreamTarget(spool, { chunked: true });
  const output = new Output({ format: new MovOutputFormat({ fastStart: false }), target });
  const video = new EncodedVideoPacketSource('prores');
  output.addVideoTrack(video, { frameRate: steadyRate(timing) });
  const decoderConfig = { codec: 'ap4h', codedWidth: width, codedHeight: height, colorSpace: BT709 };
  const batch = Math.max(1, Math.floor(BATCH_BYTES / (8 * width * height)));
  try {
    await output.start();
    for (let start = 0; start < timestamps.length; start += batch) {
      const raw: Blob[] = [];
      for (let index = start; index < Math.min(start + batch, timestamps.length); index++) {
        job.advance('Writing the video', index, timestamps.length);
        raw.push(new Blob([toYuva444(await request.frame(first + index))]));
      }
      for (const [offset, data] of (await encode(job, raw, request)).entries()) {
        const [from, to = duration] = timestamps.subarray(start + offset, start + offset + 2);
        await video.add(new EncodedPacket(data, 'key', from, to - from), { decoderConfig });
      }
      await checkHeld(file);
    }
    await output.finalize();
  } catch (error) {
    await output.cancel().catch(() => {});
    throw error;
  }
  await checkHeld(file);
  return streamOfBlob(file);
}

async function encode(job: Job, raw: Blob[], { width, height }: Size): Promise<Uint8Array[]> {
  const input = `-v error -f rawvideo -pix_fmt yuva444p10le -s ${width}x${height} -i ${INPUT}`;
  const args = `${input} ${ENCODER} ${TAGS} -f rawvideo ${OUTPUT}`.split(' ');
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let said = 'no reason was given';
  for await (const output of run({ program: 'ffmpeg', args, file: new Blob(raw), pieceBytes: 2 ** 20 }, job.signal)) {
    if (output.kind === 'piece') pieces.push(output.bytes);
    else if (!output.line.startsWith('Aborted')) said = output.line;
  }
  const bytes = await new Blob(pieces).arrayBuffer();
  const frames: Uint8Array[] = [];
  // Each frame begins with its own length.
  for (let at = 0; at + VERSION_AT < bytes.byteLength;) {
    const length = new DataView(bytes).getUint32(at);
    if (length <= VERSION_AT || at + length > bytes.byteLength) break;
    const frame = new Uint8Array(bytes, at, length);
    // SMPTE RDD 36 asks for version 1 with alpha, and this ffmpeg writes 0.
    frame[VERSION_AT] = 1;
    frames.push(frame);
    at += length;
  }
  if (frames.length !== raw.length) throw new Error(`ProRes could not be encoded: ${said}. Export cut-outs instead.`);
  return frames;
}

/** A blob for which there was no room is made all the same, and only fails to be read. */
async function checkHeld(file: Blob): Promise<void> {
  try {
    await file.slice(-1).arrayBuffer();
  } catch (cause) {
    const message = 'The browser has no room for so long a ProRes file. Export a shorter range, or cut-outs.';
    throw new MaskreelError('quota', message, { cause });
  }
}
