import { AppendOnlyStreamTarget, BufferTarget, Output, VideoSampleSource } from 'mediabunny';
import type { Job } from '../base/job.ts';
import type { Sound, VideoOutRequest } from './contract.ts';
import { formatOf, type Plan, planVideo } from './encode/plan.ts';
import { writeProres } from './encode/prores.ts';
import { SoundCopier } from './encode/sound-copier.ts';
import { steadyRate, timingOf } from './encode/timing.ts';
import { toYuvSample } from './encode/to-yuv.ts';

/**
 * Throws at once if the browser cannot encode the video. Frames are then asked for as the stream is read,
 * except for ProRes, which is made in full first.
 * The stream fails if a frame does or the job is stopped, and cancelling it stops the work.
 */
export async function writeVideo(job: Job, request: VideoOutRequest): Promise<ReadableStream<Uint8Array>> {
  if (request.kind === 'prores') return writeProres(job, request);
  const plan = await planVideo(request, request.kind);
  const { source } = request;
  const sound = request.kind === 'overlay' && source.info.hasSound ? await source.sound?.(job) : undefined;
  const copier = sound && (await SoundCopier.open(soundDuring(sound, request)));

  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const writer = writable.getWriter();
  encode(job, request, plan, copier, writer)
    .then(
      () => writer.close(),
      (error: unknown) => writer.abort(error),
    )
    // Only a reader that has left can make these fail.
    .catch(() => {})
    .finally(() => copier?.close());
  return readable;
}

/** Sound that outlasts the last frame is kept only where that frame is the footage's last. */
function soundDuring(sound: Sound, request: VideoOutRequest): Sound {
  const { first, start, timestamps, duration } = timingOf(request);
  const toTheEnd = first + timestamps.length === request.source.info.frameCount;
  const end = toTheEnd ? sound.end : Math.min(sound.end, sound.start + start + duration);
  return { ...sound, start: sound.start + start, end };
}

async function encode(
  job: Job,
  request: VideoOutRequest,
  plan: Plan,
  copier: SoundCopier | undefined,
  writer: WritableStreamDefaultWriter<Uint8Array>,
): Promise<void> {
  const { first, timestamps, duration } = timingOf(request);
  // Once the reader has left, writes are dropped; the loop below ends the work.
  const sink = new WritableStream<Uint8Array>({ write: (chunk) => writer.write(chunk).catch(() => {}) });
  const target = plan.streams ? new AppendOnlyStreamTarget(sink) : new BufferTarget();
  const output = new Output({ format: formatOf(plan), target });
  const frameRate = request.kind === 'matte' ? steadyRate(timingOf(request)) : undefined;
  let encoded = 0;
  const video = new VideoSampleSource({ ...plan.encoding, onEncodedPacket: () => encoded++ });
  output.addVideoTrack(video, { canBeTransparent: plan.withAlpha, frameRate });
  if (copier) output.addAudioTrack(copier.source);
  try {
    await output.start();
    for (const [index, timestamp] of timestamps.entries()) {
      job.advance('Writing the video', index, timestamps.length);
      if (writer.desiredSize === null) throw new DOMException('The video is no longer read.', 'AbortError');
      const end = timestamps[index + 1] ?? duration;
      const timing = { timestamp, duration: end - timestamp };
      const sample = toYuvSample(await request.frame(first + index), plan, plan.withAlpha, timing);
      await video.add(sample).finally(() => sample.close());
      await copier?.copyUntil(end);
    }
    video.close();
    await copier?.copyUntil(Infinity);
    await output.finalize();
  } catch (error) {
    await output.cancel().catch(() => {});
    throw error;
  }
  if (encoded !== timestamps.length) {
    throw new Error(`The browser's encoder gave ${encoded} of ${timestamps.length} frames. Export pictures instead.`);
  }
  if (target instanceof BufferTarget) await writer.write(new Uint8Array(target.buffer!));
}
