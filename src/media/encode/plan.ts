/** Chooses how a video is encoded, and proves that the browser can do it before any frame is rendered. */
import {
  Mp4OutputFormat,
  NullTarget,
  Output,
  type OutputFormat,
  type VideoCodec,
  type VideoEncodingConfig,
  VideoSampleSource,
  WebMOutputFormat,
} from 'mediabunny';
import { InputError } from '../../base/errors.ts';
import { clamp, type Size } from '../../base/geometry.ts';
import type { VideoOutRequest } from '../contract.ts';
import { timingOf } from './timing.ts';
import { toYuvSample } from './to-yuv.ts';

export interface Plan extends Size {
  encoding: VideoEncodingConfig;
  withAlpha: boolean;
  /** Whether the file is written front to back as frames arrive. */
  streams: boolean;
}

const CODECS: Record<Exclude<VideoOutRequest['kind'], 'prores'>, VideoCodec[]> = {
  matte: ['avc', 'vp9', 'av1'],
  overlay: ['avc', 'vp9', 'av1'],
  transparent: ['vp9', 'vp8'],
};
const BITS_PER_PIXEL = 0.15;
/** A file expected to be smaller is put together in memory, to get the index that editors want. */
const STREAMING_BYTES = 48 * 2 ** 20;

export async function planVideo(request: VideoOutRequest, kind: keyof typeof CODECS): Promise<Plan> {
  const { timestamps, duration } = timingOf(request);
  const withAlpha = kind === 'transparent';
  // H.264 and most players need even sizes.
  const [width, height] = [request.width, request.height].map((side) => (withAlpha ? side : side + (side % 2)));
  const bitrate = Math.round(clamp((BITS_PER_PIXEL * width * height * timestamps.length) / duration, 1e6, 1e8));
  const streams = (bitrate * duration) / 8 > STREAMING_BYTES;
  for (const codec of CODECS[kind]) {
    const encoding: VideoEncodingConfig = { codec, bitrate, alpha: withAlpha ? 'keep' : 'discard' };
    const plan = { width, height, encoding, withAlpha, streams };
    if (await canEncode(plan)) return plan;
  }
  throw new InputError(`This browser cannot encode video of ${width}×${height}. Export pictures instead.`);
}

export function formatOf({ withAlpha, streams }: Plan): OutputFormat {
  if (withAlpha) return new WebMOutputFormat({ appendOnly: streams });
  return new Mp4OutputFormat({ fastStart: streams ? 'fragmented' : 'in-memory' });
}

/** Encodes one blank frame, since encoders accept settings that they then fail on. */
async function canEncode(plan: Plan): Promise<boolean> {
  const output = new Output({ format: formatOf(plan), target: new NullTarget() });
  let sample;
  try {
    const source = new VideoSampleSource(plan.encoding);
    output.addVideoTrack(source);
    await output.start();
    const blank = { width: 1, height: 1, data: new Uint8ClampedArray(4) };
    sample = toYuvSample(blank, plan, plan.withAlpha, { timestamp: 0, duration: 1 });
    await source.add(sample);
    await output.finalize();
    return true;
  } catch {
    await output.cancel().catch(() => {});
    return false;
  } finally {
    sample?.close();
  }
}
