import { InputError, MaskreelError } from '../../base/errors.ts';
import { type NamedBlob, stemOf } from '../../base/files.ts';
import { sameSize, type Size } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { RgbaImage } from '../../masks/types.ts';
import type { Footage, FootageInfo, FrameReader, Sound, SoundRequest, VideoContainer } from '../contract.ts';
import { ContrastStretch } from '../deep/stretch.ts';
import { FfmpegDecoder } from '../ffmpeg/decoder.ts';
import { type Probe, probe } from '../ffmpeg/probe.ts';
import { convertSounds } from '../ffmpeg/sound.ts';
import { Reader } from '../reader.ts';
import type { Container } from './container.ts';
import { Cursor } from './cursor.ts';
import type { FrameTable } from './frame-table.ts';
import { orient, type Orientation } from './orient.ts';
import { PictureCache } from './picture-cache.ts';
import { type ColourTags, type Decoder, isHdr, type Picture } from './picture.ts';
import { thinned } from './thinned.ts';
import { toRgba } from './to-rgba.ts';

export interface VideoParts {
  table: FrameTable;
  orientation: Orientation;
  colour: ColourTags;
  hasSound: boolean;
  decoder: Decoder;
  container?: Container;
}

/** Sound that plays from each container nearly everywhere, and so is copied. Editors want PCM beside ProRes. */
const COPIED_SOUND: Record<VideoContainer, string[]> = {
  mp4: ['aac', 'mp3', 'opus'],
  webm: ['opus', 'vorbis'],
  mov: [],
};
const CHECKED_FRAMES = 3;
const CONVERTED_BY_BROWSER =
  'This browser converts the colours of this video itself, so they may differ a little from those in other browsers.';

export class Video implements Footage {
  readonly info: FootageInfo;
  stretch?: ContrastStretch;
  readonly #file: NamedBlob;
  readonly #parts: VideoParts;
  readonly #cache = new PictureCache();
  readonly #readers = new Set<Reader>();
  #decoder: Decoder;
  #isDeep = false;
  #ffmpeg?: FfmpegDecoder;

  constructor(file: NamedBlob, parts: VideoParts) {
    this.#file = file;
    this.#parts = parts;
    this.#decoder = parts.decoder;
    if (parts.decoder instanceof FfmpegDecoder) this.#ffmpeg = parts.decoder;
    this.info = describe(file, parts);
  }

  /** What ffprobe said, if ffmpeg has been needed. */
  get probed(): Probe | undefined {
    return this.#ffmpeg?.video;
  }

  /** Whether the first frames decode as the table says. With a packet for each field, for example, they do not. */
  async startsAsListed(): Promise<boolean> {
    const cursor = new Cursor(this.#parts.table, this.#cache);
    try {
      const count = Math.min(CHECKED_FRAMES, this.info.frameCount);
      let kind: Picture['kind'] | undefined;
      for (let index = 0; index < count; index++) ({ kind } = await cursor.read(this.#decoder, index));
      this.#isDeep = kind === 'deep';
      if (kind === 'rgba' && this.info.decoder === 'webcodecs') this.info.notes.push(CONVERTED_BY_BROWSER);
      return true;
    } catch (error) {
      if (error instanceof MaskreelError) throw error;
      return false;
    } finally {
      cursor.close();
    }
  }

  /** Finds the levels of grey video that is deeper than 8 bits. Other video is left as it is. */
  async measureDepth(job: Job): Promise<void> {
    if (!this.#isDeep) return;
    const cursor = new Cursor(this.#parts.table, this.#cache);
    try {
      this.stretch = await ContrastStretch.measure(job, this.info.frameCount, async (index) => {
        // Damage is reported when the frame is shown.
        const picture = await this.#decode(cursor, index).catch(() => undefined);
        return picture?.kind === 'deep' ? { ...picture, channels: 1, values: picture.data } : undefined;
      });
    } finally {
      cursor.close();
    }
    this.info.depth = this.stretch.depth;
    this.info.notes.push(this.stretch.note);
  }

  reader(): FrameReader {
    return this.#openReader(this.#cache, (picture) =>
      orient(toRgba(picture, this.stretch?.levels), this.#parts.orientation),
    );
  }

  /** A reader that passes over many frames once, and so leaves the other readers' cache alone. */
  coarseReader(size: Size): FrameReader {
    return this.#openReader(new PictureCache(2), (picture) => toRgba(thinned(picture, size), this.stretch?.levels));
  }

  /** mediabunny rounds it to whole pixels of the shown size, so ffprobe is asked. */
  async pixelAspect(): Promise<number> {
    const { orientation } = this.#parts;
    if (!orientation.storedSize) return 1;
    const probed = (await this.#openFfmpeg()).video.orientation;
    return (sameSize(probed, orientation) ? probed : orientation).pixelAspect;
  }

  async sounds(job: Job, { container: into, part }: SoundRequest): Promise<Sound[]> {
    const { container, table } = this.#parts;
    // A packet cannot be cut, and the one at an end would carry sound from beyond it.
    const tracks = container && !container.isTrimmed && !part ? await container.track.input.getAudioTracks() : [];
    const codecs = await Promise.all(tracks.map((track) => track.getCodec()));
    if (tracks.length > 0 && codecs.every((codec) => COPIED_SOUND[into].includes(codec ?? ''))) {
      const whole = { file: this.#file.blob, start: table.times[0], end: Infinity, priming: 0 };
      const dispositions = await Promise.all(tracks.map((track) => track.getDisposition()));
      return dispositions.map((disposition, track) => ({ ...whole, track, isDefault: disposition.default }));
    }
    const ffmpeg = await this.#openFfmpeg();
    const { start, duration } = part ?? { start: 0, duration: this.info.duration };
    return convertSounds(job, ffmpeg.video, { start: (await ffmpeg.origin()) + start, duration }, into);
  }

  close(): void {
    for (const reader of this.#readers) reader.close();
    this.#cache.clear();
    this.#parts.container?.track.input.dispose();
  }

  #openReader(cache: PictureCache, convert: (picture: Picture) => RgbaImage): FrameReader {
    const cursor = new Cursor(this.#parts.table, cache);
    const close = () => {
      cursor.close();
      this.#readers.delete(reader);
    };
    const read = async (index: number): Promise<RgbaImage> => convert(await this.#read(cursor, index));
    const reader = new Reader({ read, close }, this.info.frameCount, () => this.stretch?.levels);
    this.#readers.add(reader);
    return reader;
  }

  #read(cursor: Cursor, index: number): Promise<Picture> {
    return this.#decode(cursor, index).catch((cause: unknown) => {
      if (cause instanceof MaskreelError || cursor.closed) throw cause;
      const advice = 'The file is damaged there. Convert it with ffmpeg, and open the result.';
      throw new InputError(`Frame ${index} of ${this.#file.path} cannot be decoded. ${advice}`, { cause });
    });
  }

  /** A browser's decoder may be reclaimed or lose its GPU, so it gets a second try. Then ffmpeg takes over. */
  async #decode(cursor: Cursor, index: number): Promise<Picture> {
    const decoder = this.#decoder;
    for (let tries = 0; tries < 2 && !(decoder instanceof FfmpegDecoder); tries++) {
      try {
        return await cursor.read(decoder, index);
      } catch (error) {
        if (cursor.closed) throw error;
      }
    }
    const ffmpeg = await this.#openFfmpeg();
    const picture = await cursor.read(ffmpeg, index);
    this.#decoder = ffmpeg;
    this.info.decoder = 'ffmpeg';
    return picture;
  }

  async #openFfmpeg(): Promise<FfmpegDecoder> {
    return (this.#ffmpeg ??= new FfmpegDecoder(await probe(this.#file), this.#parts.table));
  }
}

function describe({ path }: NamedBlob, { table, orientation, colour, hasSound, decoder }: VideoParts): FootageInfo {
  const { times, end } = table;
  const { width, height, storedSize } = orientation;
  const notes = [];
  if (isHdr(colour)) {
    notes.push(
      `This video is HDR (${colour.transfer?.toUpperCase()}). It is shown, tracked and exported as SDR. ` +
        'To keep its range, export mattes and apply them to the original.',
    );
  }
  if (storedSize) notes.push(`The pixels are not square, so frames and masks are ${width}×${height}.`);
  return {
    kind: 'video',
    name: stemOf(path),
    width,
    height,
    storedSize,
    frameCount: times.length,
    frameNames: Array.from(times, (_, index) => `frame_${String(index).padStart(6, '0')}`),
    timestamps: times.map((time) => time - times[0]),
    duration: end - times[0],
    hasSound,
    decoder: decoder instanceof FfmpegDecoder ? 'ffmpeg' : 'webcodecs',
    notes,
  };
}
