import { InputError } from '../../base/errors.ts';
import type { InputFile, NamedBlob } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { FfmpegDecoder } from '../ffmpeg/decoder.ts';
import { probe } from '../ffmpeg/probe.ts';
import { tableFromDecoding, tableFromPackets } from '../ffmpeg/tables.ts';
import { checkFrameCount } from '../../formats/stacks/frame-count.ts';
import { checkFrameSize } from '../limits.ts';
import { checkVideoFile } from './check-file.ts';
import { type Container, openContainer } from './container.ts';
import { Video, type VideoParts } from './video.ts';
import { webCodecsDecoder } from './webcodecs-decoder.ts';

/** Frames are opaque, unless `keepsAlpha`. */
export async function openVideo(job: Job, input: InputFile, keepsAlpha = false): Promise<Video> {
  const file = { path: input.path, blob: await input.blob() };
  await checkVideoFile(file);
  const container = await openContainer(job, file);
  try {
    for await (const parts of waysToRead(job, file, container, keepsAlpha)) {
      checkFrameCount(file.path, parts.table.times.length);
      const video = new Video(file, parts);
      const works = await video.startsAsListed();
      job.signal.throwIfAborted();
      if (!works) continue;
      await video.measureDepth(job);
      return video;
    }
    throw new InputError(`${file.path} is damaged: its first frames cannot be decoded.`);
  } catch (error) {
    container?.track.input.dispose();
    throw error;
  }
}

/** From the quickest to the most thorough. */
async function* waysToRead(
  job: Job,
  file: NamedBlob,
  container: Container | undefined,
  keepsAlpha: boolean,
): AsyncGenerator<VideoParts, void> {
  // Not every browser hands over alpha.
  const needsAlpha = keepsAlpha && (await container?.track.canBeTransparent());
  if (container && !needsAlpha && (await suitsWebCodecs(container))) {
    yield { ...container, container, decoder: webCodecsDecoder(container.track, container.table, container.colour) };
  }

  job.advance('Loading the video decoder', 0, 1);
  const video = await probe(file, job.signal, keepsAlpha);
  if (video.codec === 'av1' || !video.pixelFormat) {
    throw new InputError(`${file.path} is damaged, or its video (${video.codec}) cannot be decoded in this browser.`);
  }
  checkFrameSize(file.path, video.orientation);
  const listed = container?.table ?? (await tableFromPackets(job, video));
  // The container's orientation is kept, so that masks fit whichever decoder a browser has.
  const known = { ...video, orientation: container?.orientation ?? video.orientation };
  if (listed) yield { ...known, container, table: listed, decoder: new FfmpegDecoder(video, listed) };

  container?.track.input.dispose();
  const { table, isTimed } = await tableFromDecoding(job, video);
  if (table) yield { ...known, container: undefined, table, decoder: new FfmpegDecoder(video, table, isTimed) };
}

async function suitsWebCodecs({ track, colour }: Container): Promise<boolean> {
  // Browsers do not agree on how to hand over video that is coded as RGB.
  return colour.matrix !== 'rgb' && track.canDecode().catch(() => false);
}
