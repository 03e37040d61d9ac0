/** LabelMe: each frame, and beside it a JSON file of its polygons. */
import type { Exporter } from '../contract.ts';
import { eachFrame, encodePhoto, masksOrEmpty, sizeOfFrame } from '../writing/export-frames.ts';
import { frameFileName } from '../files/names.ts';
import { traceMask } from '../polygons/trace.ts';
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
  sizeByFrame: true,
  async *write(job, source, { tolerance, images = true }) {
    const { prefix = '', split } = source;
    const folder = split === undefined ? '' : `${split}/`;
    const objectOf = new Map(source.objects.map((object) => [object.id, object]));
    for (const { frame, name } of eachFrame(job, source)) {
      const imagePath = prefix + (images ? `${name}.jpg` : frameFileName(source, frame));
      if (images) yield { path: folder + imagePath, data: await encodePhoto(await source.image(frame), 'jpeg') };
      const { width: imageWidth, height: imageHeight } = await sizeOfFrame(source, frame);
      // LabelMe paints its shapes in order, so they go from the back to the front.
      const shapes = [...(await masksOrEmpty(source, frame))].flatMap(([id, mask]) => {
        const object = objectOf.get(id);
        if (!object) return [];
        return traceMask(mask, 'pixels', tolerance).map(({ points }) => ({
          label: object.category ?? object.name,
          points: points.map(({ x, y }) => [x, y]),
          group_id: id,
          description: object.category === undefined ? '' : object.name,
          shape_type: 'polygon',
          flags: {},
        }));
      });
      const content = { version: VERSION, flags: {}, shapes, imagePath, imageData: null, imageHeight, imageWidth };
      yield { path: `${folder}${prefix}${name}.json`, data: new TextEncoder().encode(`${toJson(content)}\n`) };
    }
  },
};
