/** MP4 and transparent WebM, by the browser's own encoders. */
import {
  Mp4OutputFormat,
  NullTarget,
  Output,
  type VideoCodec,
  type VideoEncodingConfig,
  VideoSampleSource,
  WebMOutputFormat,
} from 'mediabunny';
import { InputError } from '../../base/errors.ts';
import { clamp } from '../../base/geometry.ts';
import { changesInColourAlone } from './colour-change.ts';
import { displayAspect, type VideoShape } from './shape.ts';
import type { VideoTiming } from './timing.ts';
import { toSample, toYuv420, type Yuv420 } from './to-yuv.ts';
import type { VideoTrack } from './track.ts';

const OPAQUE_CODECS: VideoCodec[] = ['avc', 'vp9', 'av1'];
const ALPHA_CODECS: VideoCodec[] = ['vp9', 'vp8'];
const BITS_PER_PIXEL = 0.15;

/** Chooses a codec, and proves that the browser can encode it before any frame is rendered. */
export async function browserTrack(shape: VideoShape, timing: VideoTiming, withAlpha: boolean): Promise<VideoTrack> {
  // H.264 and most players need even sizes.
  const [width, height] = [shape.width, shape.height].map((side) => (withAlpha ? side : side + (side % 2)));
  const rate = timing.timestamps.length / timing.duration;
  const bitrate = Math.round(clamp(BITS_PER_PIXEL * width * height * rate, 1e6, 1e8));
  for (const codec of withAlpha ? ALPHA_CODECS : OPAQUE_CODECS) {
    const encoding: VideoEncodingConfig = { codec, bitrate, alpha: withAlpha ? 'keep' : 'discard' };
    const open = (): VideoTrack => openTrack({ ...shape, width, height }, encoding);
    if (await canEncode(open(), timing.rate)) return open();
  }
  throw new InputError(`This browser cannot encode video of ${width}×${height}. Export pictures instead.`);
}

function openTrack(shape: VideoShape, encoding: VideoEncodingConfig): VideoTrack {
  const withAlpha = encoding.alpha === 'keep';
  let added = 0;
  let encoded = 0;
  let previous: Yuv420 | undefined;
  const source = new VideoSampleSource({
    ...encoding,
    onEncodedPacket(_, meta) {
      encoded++;
      if (meta?.decoderConfig) Object.assign(meta.decoderConfig, displayAspect(shape));
    },
  });
  return {
    format: withAlpha ? new WebMOutputFormat() : new Mp4OutputFormat({ fastStart: 'reserve' }),
    source,
    async add(image, timing) {
      const picture = toYuv420(image, shape, withAlpha);
      const needsKey = encoding.codec === 'avc' && previous && changesInColourAlone(previous, picture);
      previous = picture;
      added++;
      const sample = toSample(picture, timing);
      await source.add(sample, needsKey ? { keyFrame: true } : undefined).finally(() => sample.close());
    },
    check() {
      if (encoded === added) return;
      throw new Error(`The browser's encoder gave ${encoded} of ${added} frames. Export pictures instead.`);
    },
  };
}

/** Encodes one blank frame, since encoders accept settings that they then fail on. */
async function canEncode(track: VideoTrack, frameRate: number | undefined): Promise<boolean> {
  const output = new Output({ format: track.format, target: new NullTarget() });
  try {
    output.addVideoTrack(track.source, { frameRate, maximumPacketCount: 1 });
    await output.start();
    await track.add({ width: 1, height: 1, data: new Uint8ClampedArray(4) }, { timestamp: 0, duration: 1 });
    await output.finalize();
    return true;
  } catch {
    await output.cancel().catch(() => {});
    return false;
  }
}
