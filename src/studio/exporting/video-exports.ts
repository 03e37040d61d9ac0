/** The formats that are one video of all the chosen objects. */
import { InputError } from '../../base/errors.ts';
import type { Job } from '../../base/job.ts';
import type { FormatDescription } from '../../formats/contract.ts';
import { labelsOrEmpty } from '../../formats/writing/export-frames.ts';
import { withEdges } from '../../formats/mattes.ts';
import { composite, plainImage, redact } from '../../masks/backdrops.ts';
import { matteOf } from '../../masks/label-map.ts';
import { renderView } from '../../masks/overlay.ts';
import type { RgbaImage } from '../../masks/types.ts';
import type { VideoOutRequest } from '../../media/contract.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { openBackdrop } from '../viewing/backgrounds.ts';
import type { StudioFootage } from '../projects/footage.ts';
import { DEFAULT_BACKGROUND, type ExportRequest } from './contract.ts';
import type { OpenSource } from './export-source.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { settingsOf } from '../settings.ts';

type Painter = (frame: number) => Promise<RgbaImage>;

interface VideoFormat extends FormatDescription {
  extension: string;
  kind: VideoOutRequest['kind'];
  painter(source: OpenSource, store: ProjectStore, request: ExportRequest): Painter | Promise<Painter>;
}

async function layersOf(source: OpenSource, store: ProjectStore, frame: number) {
  const matte = await source.wholeMatte(frame);
  const image = await (source.foreground?.(frame, matte) ?? source.image(frame));
  return { image, matte: withEdges(matte, settingsOf(store.project).edges) };
}

/** The frame stays under the transparent part: with black there, compression would darken the edge. */
function transparent(source: OpenSource, store: ProjectStore): Painter {
  return async (frame) => {
    const { image, matte } = await layersOf(source, store, frame);
    return renderView(image, matte, { mode: 'cutout', objects: [], matte });
  };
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
    kind: 'prores',
    painter: transparent,
  },
  {
    id: 'matte-video',
    label: 'Matte video',
    description: 'A black and white MP4, to use as a track matte over the source.',
    extension: 'mp4',
    ...WITH_ALPHA,
    purposes: ['editing'],
    looksLike: 'matte',
    kind: 'matte',
    painter(source, store) {
      const [white, black] = [plainImage(source, [255, 255, 255]), plainImage(source, [0, 0, 0])];
      const { edges } = settingsOf(store.project);
      return async (frame) => composite(white, withEdges(await source.wholeMatte(frame), edges), black);
    },
  },
  {
    id: 'transparent-video',
    label: 'Transparent video',
    description: 'A small WebM of the objects on a transparent background, for the web. Its alpha is compressed.',
    extension: 'webm',
    ...WITH_ALPHA,
    purposes: ['editing', 'sharing'],
    looksLike: 'cutout',
    kind: 'transparent',
    painter: transparent,
  },
  {
    id: 'composite-video',
    label: 'New background',
    description: 'An MP4 of the objects over a colour, the blurred frame or a picture, with the source’s sound.',
    extension: 'mp4',
    ...WITH_ALPHA,
    usesBackground: true,
    purposes: ['sharing'],
    looksLike: 'cutout',
    kind: 'overlay',
    async painter(source, store, { background = DEFAULT_BACKGROUND }) {
      const backdrop = await openBackdrop(background, store);
      return async (frame) => {
        const { image, matte } = await layersOf(source, store, frame);
        return composite(image, matte, backdrop(image, matte));
      };
    },
  },
  {
    id: 'redacted-video',
    label: 'Privacy video',
    description: 'An MP4 with the objects blurred or pixelated, with the source’s sound.',
    extension: 'mp4',
    usesEdges: false,
    purposes: ['sharing'],
    looksLike: 'privacy',
    kind: 'overlay',
    painter(source, _, { redaction = 'blur' }) {
      if (redaction !== 'blur' && redaction !== 'pixelate') {
        throw new InputError(`Objects are hidden by “blur” or “pixelate”, not by “${redaction}”.`);
      }
      const ids = source.objects.map(({ id }) => id);
      return async (frame) =>
        redact(await source.image(frame), matteOf(await labelsOrEmpty(source, frame), ids), redaction);
    },
  },
  {
    id: 'overlay-video',
    label: 'Overlay video',
    description: 'An MP4 with the masks drawn on, at the source’s timing and with its sound.',
    extension: 'mp4',
    usesEdges: false,
    purposes: ['sharing'],
    kind: 'overlay',
    painter: (source) => async (frame) => {
      const [image, labels] = await Promise.all([source.image(frame), labelsOrEmpty(source, frame)]);
      return renderView(image, labels, { mode: 'davis', objects: source.objects });
    },
  },
];

export const VIDEO_FORMATS = VIDEOS.map(({ kind, painter, ...description }) => ({
  ...description,
  async stream(
    job: Job,
    { masks, clip }: { masks: MaskStore; clip: StudioFootage },
    source: OpenSource,
    request: ExportRequest,
  ) {
    const { width, height, frames } = source;
    const range = { first: frames[0], last: frames[frames.length - 1] };
    if (range.last - range.first >= frames.length) {
      throw new InputError('A video cannot leave frames out. Export pictures instead.');
    }
    const frame = await painter(source, masks.store, request);
    // The video libraries are large, and most exports do without them.
    const { writeVideo } = await import('../../media/video-out.ts');
    return writeVideo(job, { kind, width, height, source: clip.footage, range, frame });
  },
}));
