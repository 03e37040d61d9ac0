/** MP4, MOV, Matroska, WebM and MPEG-TS, read by mediabunny. */
import {
  ADTS,
  BlobSource,
  EncodedPacketSink,
  FLAC,
  Input,
  type InputVideoTrack,
  Logging,
  LogLevel,
  MATROSKA,
  MP3,
  MP4,
  MPEG_TS,
  QTFF,
  WAVE,
  WEBM,
} from 'mediabunny';
import { InputError, isAbort } from '../../base/errors.ts';
import type { NamedBlob } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { checkFrameCount } from '../../formats/stacks/frame-count.ts';
import { checkFrameSize } from '../limits.ts';
import { truncated } from './check-file.ts';
import { type FrameTable, type PacketTiming, tableOf } from './frame-table.ts';
import { type EditWindow, PLAIN_TRACK, readMp4Track } from './mp4-boxes.ts';
import { type Orientation, orientationOf } from './orient.ts';
import type { ColourTags } from './picture.ts';

// It warns of every codec that it does not know, and ffmpeg then reads those.
Logging.level = LogLevel.Errors;

export interface Container {
  /** The caller disposes of `track.input`. */
  track: InputVideoTrack;
  table: FrameTable;
  orientation: Orientation;
  colour: ColourTags;
  hasSound: boolean;
  /** Whether an edit list cuts frames off the end. */
  isTrimmed: boolean;
}

/** Formats of sound alone are listed so that they are refused without loading ffmpeg. */
export function openInput(file: Blob): Input {
  const formats = [MP4, QTFF, MATROSKA, WEBM, WAVE, FLAC, MP3, ADTS, MPEG_TS];
  return new Input({ source: new BlobSource(file), formats });
}

/** Undefined if the file is one for ffmpeg. */
export async function openContainer(job: Job, file: NamedBlob): Promise<Container | undefined> {
  const input = openInput(file.blob);
  let container: Container | undefined;
  try {
    container = await read(job, file, input);
  } catch (error) {
    if (error instanceof InputError || isAbort(error)) throw error;
  } finally {
    if (!container) input.dispose();
  }
  return container;
}

async function read(job: Job, { path, blob }: NamedBlob, input: Input): Promise<Container | undefined> {
  const format = await input.getFormat();
  const hasSound = (await input.getAudioTracks()).length > 0;
  const [track, ...others] = await input.getVideoTracks();
  // In other formats there may be video that mediabunny does not know, and it can take any file for MP3 or ADTS.
  if (!track && hasSound && [MP4, WAVE, FLAC].some((known) => known === format)) {
    throw new InputError(`${path} has sound but no video.`);
  }
  if (!track || others.length > 0 || !(await track.getCodec())) return undefined;

  const stored = { width: await track.getCodedWidth(), height: await track.getCodedHeight() };
  const { num, den } = await track.getPixelAspectRatio();
  const orientation = orientationOf(stored, num / den, await track.getRotation(), await track.getFlip());
  checkFrameSize(path, orientation);

  const isMp4 = format === MP4 || format === QTFF;
  const { window, packetCount } = isMp4 ? await readMp4Track(blob, track.id) : PLAIN_TRACK;
  if (!window) return undefined;
  checkFrameCount(path, packetCount);
  const packets = await listPackets(job, path, track, window);
  // mediabunny stops at the first packet that lies past the end of the file.
  if (packets.length < packetCount)
    throw truncated(path, `only ${packets.length} of its ${packetCount} frames are there`);
  const table = tableOf(packets);
  if (!table) return undefined;
  const isTrimmed = packets.some(({ time }) => time >= table.end);
  return { track, table, orientation, colour: await track.getColorSpace(), hasSound, isTrimmed };
}

/** For MP4 and MOV this reads the index alone. */
async function listPackets(
  job: Job,
  path: string,
  track: InputVideoTrack,
  window: EditWindow,
): Promise<PacketTiming[]> {
  const sink = new EncodedPacketSink(track);
  // VP8 keeps frames that are never shown in packets of their own, and says so in their first byte.
  const isVp8 = (await track.getCodec()) === 'vp8';
  const halfTick = 0.5 / (await track.getTimeResolution());
  const length = (await track.getDurationFromMetadata()) ?? 0;
  const packets: PacketTiming[] = [];
  for await (const packet of sink.packets(undefined, undefined, { metadataOnly: !isVp8 })) {
    const { timestamp: time, duration } = packet;
    const isCut = time < window.start - halfTick || time >= window.end - halfTick;
    const isHidden = isCut || (isVp8 && (packet.data[0] & 0x10) === 0);
    checkFrameCount(path, packets.push({ time, duration, isKey: packet.type === 'key', isHidden }));
    if (packets.length % 2048 === 0)
      job.advance('Indexing the video', Math.floor(time), Math.ceil(Math.max(time, length)));
  }
  return packets;
}
