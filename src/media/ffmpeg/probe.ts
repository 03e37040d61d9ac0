/** What ffprobe knows of a file. */
import { InputError } from '../../base/errors.ts';
import type { NamedBlob } from '../../base/files.ts';
import type { Size } from '../../base/geometry.ts';
import { type Orientation, orientationOf } from '../video/orient.ts';
import type { ColourTags } from '../video/picture.ts';
import { INPUT, OUTPUT } from './protocol.ts';
import { outputLines } from './run.ts';

/** The video stream of a file. The size is the stored one. */
export interface Probe extends Size {
  file: Blob;
  /** ffmpeg's names, such as `mpegts`, `hevc` and `yuv420p10le`. */
  container: string;
  codec: string;
  pixelFormat: string;
  stream: number;
  /** Whether frames are to be decoded with an alpha channel, which the video has. */
  withAlpha: boolean;
  /** Seconds in one tick of the stream's clock. */
  timeBase: number;
  /** The usual time between frames, and the file's length, in seconds. The length may be a guess, or 0. */
  frameStep: number;
  duration: number;
  colour: ColourTags;
  orientation: Orientation;
  hasSound: boolean;
  soundTracks: { stream: number; channels: number; isDefault: boolean }[];
}

interface Stream extends Partial<Size> {
  index: number;
  codec_type?: string;
  codec_name?: string;
  channels?: number;
  pix_fmt?: string;
  time_base?: string;
  r_frame_rate?: string;
  sample_aspect_ratio?: string;
  color_range?: string;
  color_space?: string;
  color_transfer?: string;
  color_primaries?: string;
  disposition: { default: number; attached_pic: number };
  tags?: Record<string, string>;
  side_data_list?: { displaymatrix?: string }[];
}

interface Report {
  streams?: Stream[];
  format?: { format_name: string; duration?: string };
}

const WEBCODECS_NAMES: Record<string, string | undefined> = {
  bt2020nc: 'bt2020-ncl',
  bt2020c: 'bt2020-ncl',
  smpte2084: 'pq',
  'arib-std-b67': 'hlg',
};

const ALPHA_FORMATS = /^(yuva|gbrap|ya\d|rgba|bgra|argb|abgr|ayuv|pal8)/;

export async function probe({ path, blob }: NamedBlob, signal?: AbortSignal, keepsAlpha = false): Promise<Probe> {
  const args = ['-v', 'error', '-show_streams', '-show_format', '-of', 'json', '-o', OUTPUT, INPUT];
  let text = '';
  for await (const line of outputLines({ program: 'ffprobe', args, file: blob }, signal)) text += line;
  const { streams = [], format } = JSON.parse(text || '{}') as Report;
  // ffmpeg takes some text files for terminal animations.
  if (!format || format.format_name === 'tty') throw new InputError(`${path} is not a video, or is damaged.`);

  const sounds = streams.filter((stream) => stream.codec_type === 'audio');
  const hasSound = sounds.length > 0;
  const video = mainVideo(streams);
  if (!video) throw new InputError(`${path} has ${hasSound ? 'sound but ' : ''}no video.`);
  const { width = 0, height = 0, pix_fmt: pixelFormat = '', codec_name: codec = 'an unknown codec' } = video;
  const named = (tag = '') => WEBCODECS_NAMES[tag] ?? tag;
  return {
    file: blob,
    container: format.format_name,
    codec,
    pixelFormat,
    width,
    height,
    stream: video.index,
    withAlpha: keepsAlpha && hasAlpha(video),
    timeBase: ratio(video.time_base) ?? 1,
    frameStep: 1 / (ratio(video.r_frame_rate) ?? 24),
    duration: Number(format.duration) || 0,
    colour: {
      matrix: named(video.color_space),
      transfer: named(video.color_transfer),
      primaries: video.color_primaries,
      fullRange: video.color_range === 'pc' || pixelFormat.startsWith('yuvj'),
    },
    orientation: orientationOf({ width, height }, ratio(video.sample_aspect_ratio) ?? 1, ...turnOf(video)),
    hasSound,
    // A broadcast may announce tracks that it does not carry.
    soundTracks: sounds.flatMap(({ index, channels, disposition }) =>
      channels ? [{ stream: index, channels, isDefault: disposition.default === 1 }] : [],
    ),
  };
}

/** As ffmpeg chooses: the largest, with a head start for the default one. Cover art is not video. */
function mainVideo(streams: Stream[]): Stream | undefined {
  const score = ({ width = 0, height = 0, disposition }: Stream) => width * height + 5e6 * disposition.default;
  const videos = streams.filter((stream) => stream.codec_type === 'video' && !stream.disposition.attached_pic);
  return videos.sort((a, b) => score(b) - score(a))[0];
}

/** WebM keeps alpha beside the picture, and says so in a tag. */
function hasAlpha({ pix_fmt: format = '', tags = {} }: Stream): boolean {
  return ALPHA_FORMATS.test(format) || (tags.alpha_mode ?? tags.ALPHA_MODE) === '1';
}

function ratio(text = ''): number | undefined {
  const [numerator, denominator] = text.split(/[:/]/).map(Number);
  return numerator > 0 && denominator > 0 ? numerator / denominator : undefined;
}

/** The display matrix is printed as three numbered rows. It takes (x, y) to (ax + cy, bx + dy). */
function turnOf({ side_data_list: sideData }: Stream): [rotation: number, mirrored: boolean] {
  const printed = sideData?.find((entry) => entry.displaymatrix)?.displaymatrix;
  if (!printed) return [0, false];
  const [a, b, , c, d] = printed.replace(/\d+:/g, '').trim().split(/\s+/).map(Number);
  const mirrored = a * d - b * c < 0;
  const quarters = Math.round(Math.atan2(b, mirrored ? -a : a) / (Math.PI / 2));
  return [((quarters + 4) % 4) * 90, mirrored];
}
