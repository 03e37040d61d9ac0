import { renderView } from '../masks/overlay.ts';
import type { Exporter } from './contract.ts';
import { eachFrame, encodePhoto, labelsOrEmpty } from './writing/export-frames.ts';

export const overlayExporter: Exporter = {
  id: 'overlay',
  label: 'Overlay pictures',
  description: 'Each frame as a JPEG, with the objects tinted.',
  usesEdges: false,
  purposes: ['sharing'],
  async *write(job, source) {
    for (const { frame, name } of eachFrame(job, source)) {
      const [image, labels] = await Promise.all([source.image(frame), labelsOrEmpty(source, frame)]);
      const view = renderView(image, labels, { mode: 'davis', objects: source.objects });
      yield { path: `${name}.jpg`, data: await encodePhoto(view, 'jpeg') };
    }
  },
};
