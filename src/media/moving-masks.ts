/** Videos and animated pictures, opened for their masks. */
import { isVideoName } from '../base/file-kinds.ts';
import type { InputFile } from '../base/files.ts';
import type { Job } from '../base/job.ts';
import type { MovingPicture } from '../formats/contract.ts';
import { openAnimation } from './pictures/animation.ts';
import { sniffPicture } from './pictures/sniff.ts';

const LOSSLESS_CODECS = ['ffv1', 'ffvhuff', 'gif', 'huffyuv', 'png', 'qtrle', 'rawvideo', 'utvideo'];

/** Undefined for a file of one picture. The caller closes it. */
export async function openMovingMasks(
  job: Job,
  file: InputFile,
): Promise<(MovingPicture & { close(): void }) | undefined> {
  const blob = await file.blob();
  const animation = await openAnimation(job, file, await sniffPicture(blob));
  if (animation) {
    const { durations, lossy } = animation;
    return {
      count: durations.length,
      lossy,
      picture: (index) => animation.frame(index),
      close: () => animation.close(),
    };
  }
  if (!isVideoName(file.path)) return undefined;

  const video = await (await import('./video/open-video.ts')).openVideo(job, file);
  const { frameCount: count, decoder } = video.info;
  try {
    const { probe } = await import('./ffmpeg/probe.ts');
    const codec = decoder === 'ffmpeg' ? (await probe({ path: file.path, blob }, job.signal)).codec : '';
    // A GIF of one picture is a mask like any other.
    if (count === 1 && codec === 'gif') return void video.close();
    const reader = video.reader();
    return {
      count,
      lossy: !LOSSLESS_CODECS.includes(codec),
      picture: (index) => reader.pixels(index),
      close: () => video.close(),
    };
  } catch (error) {
    video.close();
    throw error;
  }
}
