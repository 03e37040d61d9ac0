import { scaledToDevice } from '../../base/device.ts';
import { clamp } from '../../base/geometry.ts';
import { frameAt, type FrameTable, keyFrameBefore } from '../video/frame-table.ts';
import type { DecodedFrame, Decoder, Picture } from '../video/picture.ts';
import type { Probe } from './probe.ts';
import { OUTPUT } from './protocol.ts';
import { type RawLayout, rawLayoutOf } from './raw-layout.ts';
import { canPause, run } from './run.ts';
import { decodeArgs, parseFrameLine, SHOWINFO } from './showinfo.ts';
import { isMpegStream } from './tables.ts';

/** What one run may decode ahead, where it cannot be paused. */
const UNPAUSED_BYTES = scaledToDevice(128 * 2 ** 20);

/** Times are in seconds on ffmpeg's clock. */
interface Span {
  seek?: number;
  /** Earlier frames are decoded, but not given. */
  skip?: number;
  /** The most frames to give. */
  limit?: number;
}

export class FfmpegDecoder implements Decoder {
  readonly video: Probe;
  readonly #table: FrameTable;
  readonly #isTimed: boolean;
  readonly #layout: RawLayout;
  #origin?: number;

  /** Frames are known by their times, or else by counting from the start. */
  constructor(video: Probe, table: FrameTable, isTimed = true) {
    this.video = video;
    this.#table = table;
    this.#isTimed = isTimed;
    this.#layout = rawLayoutOf(video);
  }

  /** The first frame's time on ffmpeg's clock, which need not be the table's. */
  async origin(): Promise<number> {
    if (this.#origin === undefined) for await (const { time } of this.#decode({ limit: 1 })) this.#origin = time || 0;
    return this.#origin ?? 0;
  }

  async *frames(first: number): AsyncGenerator<DecodedFrame, void> {
    // A seek can land late. The group before is then tried, and at last the very start.
    const key = this.#canSeek() ? keyFrameBefore(this.#table, first) : 0;
    for (const start of new Set([key, keyFrameBefore(this.#table, key - 1), 0])) {
      let hasArrived = false;
      for await (const frame of this.#from(start, first)) {
        if (!hasArrived && frame.index > first && start > 0) break;
        hasArrived ||= frame.index >= first;
        yield frame;
      }
      if (hasArrived) return;
    }
  }

  /** The frames of animations are drawn over earlier ones, whatever their packets claim. */
  #canSeek(): boolean {
    return this.#isTimed && !['gif', 'apng'].includes(this.video.container);
  }

  /** Decodes from the key frame `start`, for the sake of `first` and what follows it. */
  async *#from(start: number, first: number): AsyncGenerator<DecodedFrame, void> {
    const { times } = this.#table;
    const clockAt = async (index: number) => (await this.origin()) + times[index] - times[0];
    // MPEG streams have no index, and are searched by decoding time, which runs ahead.
    const margin = isMpegStream(this.video) ? -0.5 : 0.001;
    const seek = start > 0 ? (await clockAt(start)) + margin : undefined;
    // Frames before `first` are dropped inside ffmpeg, unless they must be counted.
    const skip = this.#isTimed && first > 0 ? ((await clockAt(first - 1)) + (await clockAt(first))) / 2 : undefined;
    const limit = canPause() ? undefined : (this.#isTimed ? 0 : first) + this.#framesAhead();
    let count = 0;
    for await (const { time, picture } of this.#decode({ seek, skip, limit })) {
      if (first === 0) this.#origin ??= time || 0;
      const index = this.#isTimed ? frameAt(this.#table, (time || 0) - this.#origin! + times[0]) : count++;
      if (index !== undefined) yield { index, picture: () => Promise.resolve(picture) };
    }
  }

  #framesAhead(): number {
    return clamp(Math.floor(UNPAUSED_BYTES / this.#layout.frameBytes), 4, 256);
  }

  async *#decode({ seek, skip, limit }: Span): AsyncGenerator<{ time: number; picture: Picture }, void> {
    const { filters, frameBytes, pictureOf } = this.#layout;
    const trim = skip === undefined ? [] : [`trim=start=${skip.toFixed(6)}`];
    const args = [
      ...decodeArgs(this.video, [...trim, SHOWINFO, ...filters], seek),
      ...(limit === undefined ? [] : ['-frames:v', String(limit)]),
      ...['-f', 'rawvideo', '-flush_packets', '1', OUTPUT],
    ];
    // A frame is logged before it is written.
    const times: number[] = [];
    for await (const output of run({ program: 'ffmpeg', args, file: this.video.file, pieceBytes: frameBytes })) {
      if (output.kind === 'log') {
        const frame = parseFrameLine(output.line, this.video);
        if (frame) times.push(frame.time);
      } else if (output.bytes.length === frameBytes) {
        yield { time: times.shift() ?? NaN, picture: pictureOf(output.bytes) };
      }
    }
  }
}
