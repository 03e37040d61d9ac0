/** YouTube-VIS: one annotation for each track, with a list entry for each frame. */
import * as v from 'valibot';
import { InputError } from '../base/errors.ts';
import type { Job } from '../base/job.ts';
import { runsOfMask } from '../masks/rle.ts';
import type { ClipLayout, Exporter, ExportSource, Importer, ImportOptions } from './contract.ts';
import { eachFrame, masksOrEmpty } from './writing/export-frames.ts';
import { matchFiles, matchNames, type Matching } from './reading/frame-matching.ts';
import { folderOf, frameFileName, localPath, safeFileName } from './files/names.ts';
import { checkShape, TextSpool, textStream, toJson } from './files/text.ts';
import * as records from './tracks/coco-records.ts';
import { importTracks } from './tracks/import-tracks.ts';
import type { Segment } from './tracks/segments.ts';

const { ID, NUMBER } = records;

const VIDEO = v.object({
  id: ID,
  width: v.nullish(NUMBER),
  height: v.nullish(NUMBER),
  file_names: v.nullish(v.array(v.string()), []),
});
const ANNOTATION = v.object({
  id: v.nullish(ID),
  video_id: ID,
  category_id: v.nullish(ID),
  segmentations: v.array(records.SEGMENTATION),
});
const DOCUMENT = v.object({
  videos: v.nullish(v.array(VIDEO)),
  annotations: v.array(ANNOTATION),
  ...records.CATALOGUE,
});

const LISTS = [
  ['segmentations', 'segmentation'],
  ['bboxes', 'bbox'],
  ['areas', 'area'],
] as const;

export const youtubeVisExporter: Exporter = {
  id: 'youtube-vis',
  label: 'YouTube-VIS',
  description: 'One JSON file with a track of run-length masks for each object.',
  extension: 'json',
  usesEdges: false,
  async *write(job, source) {
    yield { path: `${safeFileName(source.name)}.json`, data: textStream(writeDocument(job, source)) };
  },
};

/** Masks come frame by frame but are written track by track, so the lists are spooled first. */
async function* writeDocument(job: Job, source: ExportSource): AsyncGenerator<string> {
  const { width, height, frames } = source;
  const tracks = source.objects.map(({ id }) => ({ id, seen: false, spools: LISTS.map(() => new TextSpool()) }));
  for (const { frame } of eachFrame(job, source)) {
    const present = await masksOrEmpty(source, frame);
    for (const track of tracks) {
      const mask = present.get(track.id);
      const fields = mask && records.maskFields(runsOfMask(mask, source), source);
      track.seen ||= fields !== undefined;
      LISTS.forEach(([, field], i) =>
        track.spools[i].append(`${frame > frames[0] ? ',' : ''}${toJson(fields?.[field] ?? null)}`),
      );
    }
  }

  const { header, categoryOf } = records.catalogueOf(source);
  const files = frames.map((frame) => `${safeFileName(source.name)}/${frameFileName(source, frame)}`);
  const videos = [{ id: 1, width, height, length: frames.length, file_names: files }];
  yield `${toJson({ ...header, videos }).slice(0, -1)},\n"annotations":[`;
  for (const [place, { id, spools }] of tracks.filter(({ seen }) => seen).entries()) {
    const annotation = { id, video_id: 1, category_id: categoryOf.get(id), iscrowd: 0, width, height };
    yield `${place > 0 ? ',' : ''}\n${toJson(annotation).slice(0, -1)}`;
    for (const [i, [list]] of LISTS.entries()) {
      yield `,"${list}":[`;
      yield* spools[i].pieces();
      yield ']';
    }
    yield '}';
  }
  yield ']}\n';
}

export const youtubeVisImporter: Importer = {
  id: 'youtube-vis',
  async read(job, files, clip, options) {
    const found = await records.findJson(job, files, isYoutubeVis);
    if (!found) return undefined;
    const { file, content } = found;
    const whole = Array.isArray(content) ? { annotations: content } : content;
    const document = checkShape(DOCUMENT, whole, file, 'YouTube-VIS');
    const listed: v.InferOutput<typeof VIDEO>[] =
      document.videos ??
      [...new Set(document.annotations.map(({ video_id }) => video_id))].map((id) => ({ id, file_names: [] }));
    const otherVideos: string[] = [];
    const video = records.chooseVideo(
      listed.map((each) => [folderOf(localPath(each.file_names[0] ?? '')) || each.id, each]),
      clip,
      file.path,
      otherVideos,
    );
    const paths = video.file_names.map(localPath);
    const { frames, notes } = matchVideo(paths, clip, options);
    const size = records.statedSize(video, clip);
    const describe = records.trackDescriber(document);

    const segments = document.annotations.flatMap(({ id, video_id, category_id, segmentations }, i) => {
      if (video_id !== video.id) return [];
      const place = `Annotation ${i + 1}`;
      if (segmentations.length !== frames.length) {
        throw new InputError(`${place} of ${file.path} covers ${segmentations.length} frames, not ${frames.length}.`);
      }
      const track = describe(id ?? `result ${i}`, category_id);
      return segmentations.flatMap((segmentation, entry): Segment[] => {
        const frame = frames[entry];
        const outline = records.outlineOf(segmentation, size);
        return outline && frame !== undefined ? [{ frame, outline, track, place }] : [];
      });
    });
    const classes = records.classesIn(document, document.annotations);
    return importTracks(job, file.path, segments, clip, [...otherVideos, ...notes], { classes });
  },
};

/** A results file is a bare list of annotations. COCO for video has `videos` too, but also `images`. */
function isYoutubeVis(content: object): boolean {
  if (Array.isArray(content)) return v.is(v.object({ segmentations: v.array(v.unknown()) }), content[0]);
  return 'videos' in content && 'annotations' in content && !('images' in content);
}

/** A list as long as the clip is its frames in order, unless the names say otherwise. */
function matchVideo(paths: string[], clip: ClipLayout, options: ImportOptions): Matching {
  const inOrder =
    options.firstNumber === undefined &&
    paths.length === clip.frameNames.length &&
    matchNames(paths, clip).includes(undefined);
  return inOrder || paths.length === 0
    ? { frames: [...clip.frameNames.keys()], notes: [] }
    : matchFiles(paths, clip, { defaultFrame: 0, firstNumber: options.firstNumber });
}
