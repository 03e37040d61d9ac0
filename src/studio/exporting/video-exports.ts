/** The formats that are one video of all the chosen objects. */
import { InputError } from '../../base/errors.ts';
import type { Job } from '../../base/job.ts';
import type { ViewMode } from '../../masks/types.ts';
import type { VideoContainer } from '../../media/contract.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import type { StudioFootage } from '../projects/footage.ts';
import type { ExportRequest, FormatLooks } from './contract.ts';
import type { OpenSource } from './export-source.ts';
import { transparentPainter, viewPainter } from './painters.ts';

interface VideoFormat extends FormatLooks {
  extension: VideoContainer;
  looksLike?: ViewMode;
}

const WITH_ALPHA = { usesEdges: true, usesMatting: true };

const VIDEOS: VideoFormat[] = [
  {
    id: 'prores',
    label: 'ProRes 4444',
    description: 'A QuickTime movie with lossless alpha, for Premiere, Resolve, Final Cut and After Effects.',
    extension: 'mov',
    ...WITH_ALPHA,
    purposes: ['editing'],
    looksLike: 'cutout',
    hasSound: true,
  },
  {
    id: 'matte-video',
    label: 'Matte video',
    description: 'A black and white MP4, to use as a track matte over the source.',
    extension: 'mp4',
    ...WITH_ALPHA,
    purposes: ['editing'],
    looksLike: 'matte',
  },
  {
    id: 'transparent-video',
    label: 'Transparent video',
    description: 'A small WebM of the objects on a transparent background, for the web. Its alpha is compressed.',
    extension: 'webm',
    ...WITH_ALPHA,
    purposes: ['editing', 'sharing'],
    looksLike: 'cutout',
    hasSound: true,
  },
  {
    id: 'composite-video',
    label: 'New background',
    description: 'An MP4 of the objects over a colour, the blurred frame or a picture.',
    extension: 'mp4',
    ...WITH_ALPHA,
    usesBackground: true,
    purposes: ['sharing'],
    looksLike: 'cutout',
    hasSound: true,
  },
  {
    id: 'redacted-video',
    label: 'Privacy video',
    description: 'An MP4 with the objects hidden, also where the tracker has briefly lost them.',
    extension: 'mp4',
    usesEdges: false,
    purposes: ['sharing'],
    looksLike: 'privacy',
    hasSound: true,
  },
  {
    id: 'overlay-video',
    label: 'Overlay video',
    description: 'An MP4 of any of the views, at the source’s timing.',
    extension: 'mp4',
    usesEdges: false,
    usesView: true,
    purposes: ['sharing'],
    hasSound: true,
  },
];

export const VIDEO_FORMATS = VIDEOS.map((format) => ({
  ...format,
  isVideo: true,
  async stream(
    job: Job,
    { masks, clip }: { masks: MaskStore; clip: StudioFootage },
    source: OpenSource,
    request: ExportRequest,
  ) {
    const { frames } = source;
    const { frameRate } = request;
    const range = { first: frames[0], last: frames[frames.length - 1] };
    if (range.last - range.first >= frames.length) {
      throw new InputError('A video cannot leave frames out. Export pictures instead.');
    }
    const { footage } = clip;
    if (frameRate !== undefined && footage.info.decoder !== 'images') {
      throw new InputError(`${source.name} is a video, and keeps its own timing. A frame rate is for pictures.`);
    }
    const { extension: container, looksLike: view = request.view } = format;
    const frame =
      container === 'mp4'
        ? await viewPainter(job, masks, source, { ...request, view })
        : transparentPainter(masks, source);
    // The video libraries are large, and most exports do without them.
    const { writeVideo } = await import('../../media/video-out.ts');
    const mute = request.mute || !format.hasSound;
    return writeVideo(job, { container, source: footage, range, frameRate, mute, frame });
  },
}));
