/** Videos and animated pictures, opened for their masks. */
import { isVideoName } from '../base/file-kinds.ts';
import type { InputFile } from '../base/files.ts';
import type { Job } from '../base/job.ts';
import type { MovingPicture } from '../formats/contract.ts';
import { rasterToRgba } from './deep/stretch.ts';
import { openAnimation } from './pictures/animation.ts';
import { describePictures } from './pictures/describe.ts';
import { readRaster } from './pictures/raster.ts';
import { sniffPicture } from './pictures/sniff.ts';

const LOSSLESS_CODECS = ['ffv1', 'ffvhuff', 'gif', 'huffyuv', 'png', 'qtrle', 'rawvideo', 'utvideo'];

/** Undefined for a file of one picture that needs no ffmpeg. The caller closes it. */
export async function openMovingMasks(
  job: Job,
  file: InputFile,
): Promise<(MovingPicture & { close(): void }) | undefined> {
  const kind = await sniffPicture(await file.blob());
  if (kind === 'dpx') {
    const picture = async () => rasterToRgba((await readRaster(file))!);
    // Its white is seldom the highest value, so its greys are no exact labels.
    return { count: 1, lossy: true, picture, close() {} };
  }
  const animation = await openAnimation(job, file, kind);
  if (animation) {
    const { frameCount: count, timestamps } = describePictures(file.path, animation, animation.durations);
    const { lossy } = animation;
    return { count, timestamps, lossy, picture: (index) => animation.frame(index), close: () => animation.close() };
  }
  if (!isVideoName(file.path)) return undefined;

  const video = await (await import('./video/open-video.ts')).openVideo(job, file, true);
  const { frameCount: count, timestamps } = video.info;
  const { codec = '', pixelFormat, withAlpha } = video.probed ?? {};
  // A GIF of one picture is a mask like any other.
  if (count === 1 && codec === 'gif') return void video.close();
  const reader = video.reader();
  return {
    count,
    timestamps,
    lossy: !LOSSLESS_CODECS.includes(codec),
    // A palette with a clear colour holds painted labels, as a still picture's does.
    hasAlpha: withAlpha && codec !== 'gif' && pixelFormat !== 'pal8',
    picture: (index) => reader.pixels(index),
    close: () => video.close(),
  };
}
