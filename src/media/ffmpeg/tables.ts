/** Frame tables for files whose index we cannot read ourselves. */
import type { Job } from '../../base/job.ts';
import { LIMITS } from '../../base/limits.ts';
import { type FrameTable, type PacketTiming, tableOf } from '../video/frame-table.ts';
import type { Probe } from './probe.ts';
import { INPUT, OUTPUT } from './protocol.ts';
import { outputLines, run } from './run.ts';
import { decodeArgs, parseFrameLine, SHOWINFO } from './showinfo.ts';

/** In an MPEG stream, ffmpeg takes a longer jump of the clock for a splice, not a pause. In seconds. */
const LONGEST_GAP = 10;

export function isMpegStream({ container }: Probe): boolean {
  return container === 'mpegts' || container === 'mpeg';
}

/** Reads every packet, without decoding. It stops once there are too many. */
export async function tableFromPackets(job: Job, video: Probe): Promise<FrameTable | undefined> {
  const args = [
    ...['-v', 'error', '-select_streams', String(video.stream), '-show_entries', 'packet=pts,duration,flags'],
    ...['-of', 'csv', '-o', OUTPUT, INPUT],
  ];
  const packets: PacketTiming[] = [];
  for await (const line of outputLines({ program: 'ffprobe', args, file: video.file }, job.signal)) {
    const [section, pts, duration, flags] = line.split(',');
    if (section !== 'packet') continue;
    if (pts === 'N/A') return undefined;
    const [time, length] = [pts, duration].map((ticks) => Number(ticks) * video.timeBase);
    packets.push({ time, duration: length, isKey: flags.includes('K'), isHidden: flags.includes('D') });
    if (packets.length % 256 === 0) report(job, 'Indexing the video', packets.length, video);
    if (packets.length > LIMITS.frames) break;
  }
  return tableOf(packets);
}

/**
 * Decodes the whole video: slow, but right for any file. If the frames' own times are of no use, `isTimed` is false,
 * the table has mended times, and frames can be found only by counting from the start.
 */
export async function tableFromDecoding(job: Job, video: Probe): Promise<{ table?: FrameTable; isTimed: boolean }> {
  const args = [...decodeArgs(video, [SHOWINFO]), '-f', 'null', '-'];
  const frames: PacketTiming[] = [];
  let previous = NaN;
  let isTimed = true;
  for await (const output of run({ program: 'ffmpeg', args, file: video.file }, job.signal)) {
    const frame = output.kind === 'log' ? parseFrameLine(output.line, video) : undefined;
    if (!frame) continue;
    const last = frames.at(-1);
    const step = frame.time - previous;
    const isUsable = step > 0 && !(isMpegStream(video) && step > LONGEST_GAP);
    if (last && !isUsable) isTimed = false;
    const time = last ? last.time + (isUsable ? step : video.frameStep) : frame.time || 0;
    frames.push({ time, duration: 0, isKey: frame.isKey || !last, isHidden: false });
    previous = frame.time;
    if (frames.length % 16 === 0) report(job, 'Counting frames', frames.length, video);
    if (frames.length > LIMITS.frames) break;
  }
  return { table: tableOf(frames), isTimed };
}

function report(job: Job, stage: string, done: number, { duration, frameStep }: Probe): void {
  job.advance(stage, done, Math.max(done, Math.round(duration / frameStep)));
}
