import type { Exporter } from './contract.ts';
import { eachFrame, encodePhoto } from './writing/export-frames.ts';
import { toJson } from './files/text.ts';

export const framesExporter: Exporter = {
  id: 'frames',
  label: 'Frames',
  description: 'The frames that the masks belong to, as PNG, with their timestamps.',
  usesEdges: false,
  looksLike: 'frame',
  async *write(job, source) {
    for (const { frame, name } of eachFrame(job, source)) {
      yield { path: `${name}.png`, data: await encodePhoto(await source.image(frame), 'png') };
    }
    const { name, width, height, frameNames, timestamps } = source;
    const frames = source.frames.map((index) => ({
      index,
      file: `${frameNames[index]}.png`,
      seconds: Number(timestamps[index].toFixed(6)),
    }));
    yield { path: 'timestamps.json', data: new TextEncoder().encode(`${toJson({ name, width, height, frames })}\n`) };
  },
};
