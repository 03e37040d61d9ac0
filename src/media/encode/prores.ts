/** ProRes 4444. Browsers have no encoder for it, so ffmpeg encodes a few frames at a time, and we mux them. */
import { EncodedPacket, EncodedVideoPacketSource, MovOutputFormat } from 'mediabunny';
import type { Size } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { INPUT, OUTPUT } from '../ffmpeg/protocol.ts';
import { outputOf } from '../ffmpeg/run.ts';
import { mendProresFrame } from './prores-frame.ts';
import { displayAspect, type VideoShape } from './shape.ts';
import { BT709, toYuva444 } from './to-yuv.ts';
import type { Timing, VideoTrack } from './track.ts';

/** How many bytes of raw frames one run of ffmpeg takes. */
const BATCH_BYTES = 64 * 2 ** 20;
/** A fixed quantiser spares the search for a bit rate. Alpha is never quantised. */
const ENCODER = '-c:v prores_ks -profile:v 4444 -qscale:v 4 -alpha_bits 16 -vendor apl0';
const TAGS = '-vf setparams=color_primaries=bt709:color_trc=bt709:colorspace=bt709';

export function proresTrack(job: Job, shape: VideoShape): VideoTrack {
  const { width, height } = shape;
  const source = new EncodedVideoPacketSource('prores');
  const coded = { codec: 'ap4h', codedWidth: width, codedHeight: height, colorSpace: BT709 };
  const decoderConfig = { ...coded, ...displayAspect(shape) };
  const batchSize = Math.max(1, Math.floor(BATCH_BYTES / (8 * width * height)));
  const held: (Timing & { raw: Blob })[] = [];

  async function flush(): Promise<void> {
    const batch = held.splice(0);
    if (batch.length === 0) return;
    const raws = batch.map(({ raw }) => raw);
    for (const [index, data] of (await encode(job, raws, shape)).entries()) {
      const { timestamp, duration } = batch[index];
      await source.add(new EncodedPacket(data, 'key', timestamp, duration), { decoderConfig });
    }
  }

  return {
    format: new MovOutputFormat({ fastStart: false }),
    source,
    async add(image, timing) {
      if (held.push({ ...timing, raw: new Blob([toYuva444(image)]) }) === batchSize) await flush();
    },
    flush,
  };
}

async function encode(job: Job, raws: Blob[], { width, height }: Size): Promise<Uint8Array[]> {
  const input = `-v error -f rawvideo -pix_fmt yuva444p10le -s ${width}x${height} -i ${INPUT}`;
  const args = `${input} ${ENCODER} ${TAGS} -f rawvideo ${OUTPUT}`.split(' ');
  const { file, said } = await outputOf({ program: 'ffmpeg', args, file: new Blob(raws) }, job.signal);
  const bytes = await file.arrayBuffer();
  const frames: Uint8Array[] = [];
  // Each frame begins with its own length.
  for (let at = 0; at + 4 < bytes.byteLength;) {
    const length = new DataView(bytes).getUint32(at);
    if (length === 0 || at + length > bytes.byteLength) break;
    frames.push(mendProresFrame(new Uint8Array(bytes, at, length)));
    at += length;
  }
  if (frames.length !== raws.length) throw new Error(`ProRes could not be encoded: ${said}. Export cut-outs instead.`);
  return frames;
}
