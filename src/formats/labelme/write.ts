/** LabelMe: each frame, and beside it a JSON file of its polygons. */
import { idsIn } from '../../masks/label-map.ts';
import type { Exporter } from '../contract.ts';
import { eachFrame, encodePhoto, labelsOrEmpty } from '../writing/export-frames.ts';
import { frameFileName } from '../files/names.ts';
import { traceParts } from '../polygons/trace.ts';
import { toJson } from '../files/text.ts';

/** The release whose layout is written. LabelMe warns of a file from another major version. */
const VERSION = '5.4.1';

export const labelmeExporter: Exporter = {
  id: 'labelme',
  label: 'LabelMe',
  description: 'Each frame with a JSON file of its polygons, to carry on in LabelMe.',
  usesEdges: false,
  polygons: 'always',
  hasImages: true,
  async *write(job, source, { tolerance, images = true }) {
    const { prefix = '', split, width: imageWidth, height: imageHeight } = source;
    const folder = split === undefined ? '' : `${split}/`;
    for (const { frame, name } of eachFrame(job, source)) {
      const imagePath = prefix + (images ? `${name}.jpg` : frameFileName(source, frame));
      if (images) yield { path: folder + imagePath, data: await encodePhoto(await source.image(frame), 'jpeg') };
      const labels = await labelsOrEmpty(source, frame);
      const present = idsIn(labels);
      const shapes = source.objects
        .filter(({ id }) => present.includes(id))
        .flatMap(({ id, name, category }) =>
          traceParts(labels, id, 'pixels', tolerance).map(({ points }) => ({
            label: category ?? name,
            points: points.map(({ x, y }) => [x, y]),
            group_id: id,
            description: category === undefined ? '' : name,
            shape_type: 'polygon',
            flags: {},
          })),
        );
      const content = { version: VERSION, flags: {}, shapes, imagePath, imageData: null, imageHeight, imageWidth };
      yield { path: `${folder}${prefix}${name}.json`, data: new TextEncoder().encode(`${toJson(content)}\n`) };
    }
  },
};
