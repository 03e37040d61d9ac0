import { InputError } from '../base/errors.ts';
import type { Job } from '../base/job.ts';
import type { ExportSource } from '../formats/contract.ts';
import { renderView, sumMattes } from '../masks/overlay.ts';
import type { VideoOutRequest } from '../media/contract.ts';
import type { Clip } from './clip.ts';
import { type Masks, softMatte } from './masks.ts';
import { settingsOf } from './settings.ts';

export async function videoStream(
  job: Job,
  kind: VideoOutRequest['kind'],
  { masks, clip }: { masks: Masks; clip: Clip },
  { width, height, frames, objects, image }: ExportSource,
): Promise<ReadableStream<Uint8Array>> {
  const range = { first: frames[0], last: frames[frames.length - 1] };
  if (range.last - range.first >= frames.length)
    throw new InputError('A video cannot leave frames out. Export pictures instead.');
  const { edges } = settingsOf(masks.store.project);
  // The video libraries are large, and most exports do without them.
  const { writeVideo } = await import('../media/video-out.ts');
  return writeVideo(job, {
    kind,
    width,
    height,
    source: clip.footage,
    range,
    async frame(index) {
      const [picture, stored] = await Promise.all([image(index), masks.read(index)]);
      if (kind === 'overlay') return renderView(picture, stored.labels, { mode: 'davis', objects });
      const mattes = objects.filter(({ id }) => stored.entries[id]?.area).map(({ id }) => softMatte(stored, id));
      const matte = mattes.length > 0 ? sumMattes(mattes) : undefined;
      return renderView(picture, stored.labels, { mode: 'cutout', objects, matte, edges });
    },
  });
}
