/** Decoding with ffmpeg's `showinfo` filter, whose log gives each frame's time. */
import type { Probe } from './probe.ts';
import { INPUT } from './protocol.ts';

export const SHOWINFO = 'showinfo=checksum=0';
/** ffmpeg's own decoders of these codecs pass over the alpha. */
const ALPHA_DECODERS: Record<string, string[] | undefined> = { vp8: ['-c:v', 'libvpx'], vp9: ['-c:v', 'libvpx-vp9'] };

/** Up to the output's options. Every decoded frame passes once, with the file's own timestamp. */
export function decodeArgs({ stream, codec, withAlpha }: Probe, filters: string[], seek?: number): string[] {
  return [
    ...['-hide_banner', '-nostats', '-copyts', '-noautorotate'],
    ...(seek === undefined ? [] : ['-noaccurate_seek', '-seek_timestamp', '1', '-ss', seek.toFixed(6)]),
    ...((withAlpha && ALPHA_DECODERS[codec]) || []),
    ...['-i', INPUT, '-map', `0:${stream}`, '-fps_mode', 'passthrough'],
    ...['-vf', filters.join(',')],
  ];
}

/** Undefined for other lines. The time is NaN if the frame has none. */
export function parseFrameLine(line: string, { timeBase }: Probe): { time: number; isKey: boolean } | undefined {
  const match = /showinfo.* n: *\d+ pts: *(\S+) .*iskey:(\d)/.exec(line);
  return match ? { time: Number(match[1]) * timeBase, isKey: match[2] === '1' } : undefined;
}
