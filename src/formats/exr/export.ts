/** One OpenEXR picture for each frame, with a layer of alpha for each object. */
import { boundsOf, cropLabels, emptyLabels } from '../../masks/label-map.ts';
import type { Matte, ObjectInfo } from '../../masks/types.ts';
import type { Exporter } from '../contract.ts';
import { objectFolder } from '../files/names.ts';
import { withEdges } from '../mattes.ts';
import { eachFrame } from '../writing/export-frames.ts';
import { OBJECTS_ATTRIBUTE } from './header.ts';
import type { MatteChannel } from './write.ts';

export const exrExporter: Exporter = {
  id: 'exr',
  label: 'EXR mattes',
  description: 'An OpenEXR sequence with a layer of alpha for each object.',
  usesEdges: true,
  usesMatting: true,
  purposes: ['editing'],
  looksLike: 'matte',
  async *write(job, source, { edges }) {
    const { encodeExr } = await import('./write.ts');
    const described = JSON.stringify(Object.fromEntries(source.objects.map((object) => [layerOf(object), object])));
    for (const { frame, name } of eachFrame(job, source)) {
      const channels: MatteChannel[] = [];
      const all = emptyLabels(source);
      for (const object of source.objects) {
        const matte = withEdges(await source.softMatte(frame, object.id), edges);
        for (let i = 0; i < all.data.length; i++) if (matte.data[i] > all.data[i]) all.data[i] = matte.data[i];
        channels.push({ name: `${layerOf(object)}.A`, matte: cropped(matte) });
      }
      // Programs that know no layers show these, and many open no file without them.
      const matte = cropped(all);
      for (const own of 'RGBA') channels.push({ name: own, matte });
      yield { path: `${name}.exr`, data: encodeExr(all, channels, { [OBJECTS_ATTRIBUTE]: described }) };
    }
  },
};

/** Compositing programs take a dot for a layer within a layer, and allow little but ASCII letters and digits. */
function layerOf(object: ObjectInfo): string {
  return objectFolder(object).replace(/\W/gu, '_');
}

function cropped(matte: Matte): MatteChannel['matte'] {
  const box = boundsOf(matte);
  return box && { box, data: cropLabels(matte, box).data };
}
