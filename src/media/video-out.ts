import { Output } from 'mediabunny';
import { streamOfBlob } from '../base/blobs.ts';
import { sameSize } from '../base/geometry.ts';
import type { Job } from '../base/job.ts';
import { resizeImage } from '../masks/resample.ts';
import type { SoundRequest, VideoOutRequest } from './contract.ts';
import { browserTrack } from './encode/browser-track.ts';
import { proresTrack } from './encode/prores.ts';
import { shapeOf } from './encode/shape.ts';
import { SoundCopier } from './encode/sound-copier.ts';
import { Spool } from './encode/spool.ts';
import { timingOf } from './encode/timing.ts';

/**
 * Makes the whole video, and then gives it as a stream. If the browser cannot encode it, that is found before any frame
 * is asked for.
 */
export async function writeVideo(job: Job, request: VideoOutRequest): Promise<ReadableStream<Uint8Array>> {
  const { container, source, mute } = request;
  const timing = timingOf(request);
  const { first, start, timestamps, duration, rate } = timing;
  const shape = await shapeOf(source);
  const withAlpha = container !== 'mp4';
  const video = container === 'mov' ? proresTrack(job, shape) : await browserTrack(shape, timing, withAlpha);
  const part = timestamps.length < source.info.frameCount ? { start, duration } : undefined;
  const wanted: SoundRequest = { container, part };
  const sounds = (!mute && source.info.hasSound && (await source.sounds?.(job, wanted))) || [];

  const spool = new Spool();
  const output = new Output({ format: video.format, target: spool.target });
  const copiers: SoundCopier[] = [];
  try {
    const maximumPacketCount = timestamps.length;
    output.addVideoTrack(video.source, { canBeTransparent: withAlpha, frameRate: rate, maximumPacketCount });
    for (const sound of sounds) {
      const copier = await SoundCopier.open(sound, output);
      if (copier) copiers.push(copier);
    }
    await output.start();
    for (const [index, timestamp] of timestamps.entries()) {
      job.advance('Writing the video', index, timestamps.length);
      const end = timestamps[index + 1] ?? duration;
      const image = await request.frame(first + index);
      const stored = sameSize(image, shape) ? image : resizeImage(image, shape);
      await video.add(stored, { timestamp, duration: end - timestamp });
      for (const copier of copiers) await copier.copyUntil(end);
    }
    await video.flush?.();
    video.source.close();
    for (const copier of copiers) await copier.copyUntil(Infinity);
    await output.finalize();
  } catch (error) {
    await output.cancel().catch(() => {});
    throw error;
  } finally {
    for (const copier of copiers) copier.close();
  }
  video.check?.();
  return streamOfBlob(spool.file);
}
