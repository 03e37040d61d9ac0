/** SA-V, the data set of SAM 2: for each frame, a list with every masklet's run lengths. */
import type { Job } from '../../base/job.ts';
import { runsOfMask, runsToString } from '../../masks/rle.ts';
import type { Exporter, ExportSource } from '../contract.ts';
import { eachFrame, masksOrEmpty } from '../writing/export-frames.ts';
import { parentsOf } from '../writing/objects.ts';
import { safeFileName } from '../files/names.ts';
import { textStream, toJson } from '../files/text.ts';

/** COCO's bounds for small and medium objects, in pixels. */
const [SMALL, MEDIUM] = [32 ** 2, 96 ** 2];

export const savExporter: Exporter = {
  id: 'sa-v',
  label: 'SA-V',
  description: 'One JSON file of run-length masklets, as SAM 2 is trained on them.',
  extension: 'json',
  usesEdges: false,
  async *write(job, source) {
    yield { path: `${safeFileName(source.name)}_manual.json`, data: textStream(writeDocument(job, source)) };
  },
};

async function* writeDocument(job: Job, source: ExportSource): AsyncGenerator<string> {
  const { width, height, frames, objects, timestamps } = source;
  const count = timestamps.length;
  const video = {
    video_id: source.name,
    video_duration: count > 1 ? Number(((timestamps[count - 1] * count) / (count - 1)).toFixed(6)) : 0,
    video_frame_count: count,
    video_height: height,
    video_width: width,
    video_resolution: width * height,
    video_environment: null,
    video_split: source.split ?? 'train',
  };
  yield `${toJson(video).slice(0, -1)},\n"masklet":[`;
  const areas = objects.map((): number[] => []);
  // SAM 2's loader finds a frame's masks by its number, and passes over a frame whose masks are null.
  const unlabelled = toJson(objects.map(() => null));
  let entries = 0;
  const entry = (text: string): string => `${entries++ > 0 ? ',' : ''}\n${text}`;
  for (const { frame } of eachFrame(job, source)) {
    while (entries < frame) yield entry(unlabelled);
    const present = await masksOrEmpty(source, frame);
    const masks = objects.map(({ id }, i) => {
      const mask = present.get(id);
      const { runs, area } = mask ? runsOfMask(mask, source) : { runs: [width * height], area: 0 };
      areas[i].push(area);
      return { size: [height, width], counts: runsToString(runs) };
    });
    yield entry(toJson(masks));
  }
  while (entries < count) yield entry(unlabelled);

  const sizes = areas.map((own) => own.reduce((sum, area) => sum + area, 0) / (own.filter(Boolean).length || 1));
  const parentOf = parentsOf(source);
  const masklets = {
    masklet_id: objects.map(({ id }) => id - 1),
    masklet_size_rel: sizes.map((size) => size / (width * height)),
    masklet_size_abs: sizes,
    masklet_size_bucket: sizes.map((size) => (size < SMALL ? 'small' : size < MEDIUM ? 'medium' : 'large')),
    masklet_visibility_changes: areas.map((own) => own.filter((area, i) => i > 0 && !area !== !own[i - 1]).length),
    masklet_first_appeared_frame: areas.map((own) => frames[own.findIndex(Boolean)] ?? 0),
    masklet_frame_count: objects.map(() => frames.length),
    masklet_edited_frame_count: objects.map(() => source.references.length),
    masklet_type: objects.map(() => 'manual'),
    masklet_stability_score: objects.map(() => null),
    masklet_num: objects.length,
    // Our additions: the format itself has no names, and does not say which frame each entry is for.
    annotated_frames: [...timestamps.keys()],
    tracks: objects.map(({ id, name, colour, category }) => ({
      id,
      name,
      color: colour,
      category,
      parent_id: parentOf.get(id),
    })),
  };
  yield `],\n${toJson(masklets).slice(1)}\n`;
}
