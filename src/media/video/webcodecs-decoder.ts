import { type InputVideoTrack, type VideoSample, VideoSampleSink } from 'mediabunny';
import { createContext, readPixels } from '../canvas.ts';
import { frameAt, type FrameTable } from './frame-table.ts';
import type { ColourTags, Decoder, Picture } from './picture.ts';

/** `colour` is what the file says. A decoder's own report would include the browser's guesses. */
export function webCodecsDecoder(track: InputVideoTrack, table: FrameTable, colour: ColourTags): Decoder {
  return {
    async *frames(first) {
      const codec = await track.getCodec();
      for await (const sample of new VideoSampleSink(track).samples(table.times[first])) {
        try {
          const index = frameAt(table, sample.timestamp);
          if (index !== undefined) yield { index, picture: () => copyPicture(sample, codec, colour) };
        } finally {
          sample.close();
        }
      }
    },
  };
}

/** Decoders stall when few of their frames are left open, so pixels are copied out at once. */
export async function copyPicture(sample: VideoSample, codec: string | null, tags: ColourTags): Promise<Picture> {
  // Firefox converts frames to BGRX by its own guesses. Failing here passes the video on to ffmpeg, which reads everything
  // but AV1. The RGBA of Chrome on Android is kept: a phone needs its hardware decoder.
  if (sample.format?.startsWith('BGR') && codec !== 'av1') throw new Error('the browser gives only RGB frames');
  const { width, height } = sample.visibleRect;
  const planar = /^I(420|422|444)A?(?:P(10|12))?$/.exec(sample.format ?? '');
  if (!planar && sample.format !== 'NV12') return drawPicture(sample);

  const [, sampling = '420', depth = '8'] = planar ?? [];
  // Safari expands H.264 and HEVC to full range whatever the file says, and says so on the frame.
  const isExpanded = !planar && (codec === 'avc' || codec === 'hevc') && sample.colorSpace.fullRange;
  const colour = isExpanded ? { ...tags, fullRange: true } : tags;
  const buffer = new ArrayBuffer(sample.allocationSize());
  const data = depth === '8' ? new Uint8Array(buffer) : new Uint16Array(buffer);
  const [y, u, v] = (await sample.copyTo(buffer)).map(({ offset, stride }) => ({
    offset: offset / data.BYTES_PER_ELEMENT,
    stride: stride / data.BYTES_PER_ELEMENT,
  }));
  return {
    kind: 'yuv',
    width,
    height,
    data,
    depth: Number(depth),
    planes: [y, u, planar ? v : { ...u, offset: u.offset + 1 }],
    shiftX: sampling === '444' ? 0 : 1,
    shiftY: sampling === '420' ? 1 : 0,
    chromaStep: planar ? 1 : 2,
    colour,
  };
}

/** Some hardware decoders give frames whose samples cannot be read. Only the browser can convert those. */
function drawPicture(sample: VideoSample): Picture {
  const { width, height } = sample.visibleRect;
  const context = createContext({ width, height });
  context.fillRect(0, 0, width, height);
  context.drawImage(sample.toCanvasImageSource(), 0, 0, width, height);
  return { kind: 'rgba', ...readPixels(context) };
}
