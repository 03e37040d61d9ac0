/** MOTChallenge's `gt.txt`: `frame,id,left,top,width,height,considered,class,visibility` on each line. */
import type { Job } from '../../base/job.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Exporter, ExportSource } from '../contract.ts';
import { safeFileName } from '../files/names.ts';
import { textStream } from '../files/text.ts';
import { classesOf } from '../writing/classes.ts';
import { eachFrame, masksOrEmpty } from '../writing/export-frames.ts';
import { motClassOf } from './classes.ts';

export const motExporter: Exporter = {
  id: 'mot',
  label: 'MOT boxes',
  description: 'One text file with a box for each object and frame, as MOTChallenge’s gt.txt.',
  extension: 'txt',
  usesEdges: false,
  async *write(job, source) {
    yield { path: `${safeFileName(source.name)}.txt`, data: textStream(writeLines(job, source)) };
  },
};

async function* writeLines(job: Job, source: ExportSource): AsyncGenerator<string> {
  const classOf = classIds(source);
  for (const { frame } of eachFrame(job, source)) {
    for (const [id, { box }] of [...(await masksOrEmpty(source, frame))].sort(([a], [b]) => a - b)) {
      if (!classOf.has(id)) continue;
      yield `${[frame + 1, id, box.x, box.y, box.width, box.height, 1, classOf.get(id), 1].join(',')}\n`;
    }
  }
}

/**
 * With a list of classes, their places from 1. Without, MOTChallenge's own ids, and the lowest free ones for other
 * classes. An object with no class has 1, so that it is scored.
 */
function classIds(source: ExportSource): Map<ObjectId, number> {
  const { classes, placeOf } = classesOf(source);
  const listed = source.classes?.length ?? 0;
  const known = source.objects.map(({ id, name, category }) => {
    const place = placeOf.get(id)!;
    if (listed > 0) return category || place < listed ? place + 1 : 1;
    return category ? motClassOf(category) : (motClassOf(name) ?? 1);
  });
  const taken = new Set(known.filter((_, i) => source.objects[i].category));
  const free = classes.map((_, place) => place + 1).filter((id) => !taken.has(id));
  const given = new Map<string | undefined, number>();
  return new Map(
    source.objects.map(({ id, category }, i) => {
      if (known[i] === undefined && !given.has(category)) given.set(category, free[given.size]);
      return [id, known[i] ?? given.get(category)!];
    }),
  );
}
