/** SA-V's masklets. The data set annotates every fourth frame, and does not say so in the file. */
import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { stemOf } from '../../base/files.ts';
import type { Importer } from '../contract.ts';
import { matchNumbers, matchSourceFrames } from '../reading/frame-matching.ts';
import { groupBy } from '../files/names.ts';
import { checkShape } from '../files/text.ts';
import * as records from '../tracks/coco-records.ts';
import { importTracks } from '../tracks/import-tracks.ts';
import type { Segment } from '../tracks/segments.ts';
import { listSome } from '../reading/wording.ts';

const { ID, NUMBER } = records;
const WHOLE = v.pipe(NUMBER, v.integer(), v.minValue(0));

const DOCUMENT = v.object({
  video_frame_count: v.nullish(WHOLE),
  masklet: v.array(v.nullish(v.array(records.SEGMENTATION), [])),
  masklet_id: v.nullish(v.array(WHOLE)),
  annotated_frames: v.nullish(v.array(WHOLE)),
  tracks: v.fallback(
    v.array(
      v.object({
        id: WHOLE,
        name: ID,
        color: records.COLOUR,
        category: v.optional(records.CLASS_NAME),
        parent_id: records.PARENT,
      }),
    ),
    [],
  ),
});
const PUBLISHED_STEP = 4;

export const savImporter: Importer = {
  id: 'sa-v',
  async read(job, files, clip, { firstNumber }) {
    const found = (await records.jsonFiles(job, files)).filter(({ content }) => 'masklet' in content);
    if (found.length === 0) return undefined;
    const notes: string[] = [];
    const videos = groupBy(found, ({ file }) => stemOf(file.path).replace(/_(manual|auto)$/, ''));
    const own = records.chooseVideo([...videos], clip, 'The set of SA-V files', notes);
    const { file, content } = own.find(({ file }) => stemOf(file.path).endsWith('_manual')) ?? own[0];
    const others = own.filter((other) => other.file !== file).map(({ file }) => file.path);
    if (others.length > 0) notes.push(`${file.path} was read, and not ${listSome(others)}.`);

    const { masklet, masklet_id: ids, tracks, ...document } = checkShape(DOCUMENT, content, file, 'SA-V');
    const count = clip.frameNames.length;
    let numbers = document.annotated_frames;
    if (!numbers) {
      const step = stepOf(masklet.length, count) ?? stepOf(masklet.length, document.video_frame_count ?? 0);
      if (!step) {
        throw new InputError(
          `${file.path} has ${masklet.length} annotated frames, which do not spread evenly over the clip's ${count}.`,
        );
      }
      if (step > 1) notes.push(`The masklets were taken to be on one frame in ${step}, from the first.`);
      numbers = masklet.map((_, entry) => entry * step);
    }
    const frames =
      firstNumber === undefined
        ? matchSourceFrames(numbers, clip, 0, document.video_frame_count ?? count)
        : matchNumbers(numbers, clip, firstNumber).frames;
    const outside = masklet.filter((masks, entry) => frames[entry] === undefined && masks.some(Boolean)).length;
    if (outside > 0) notes.push(`Annotated frames left out, as the clip has no such frames: ${outside}.`);

    const listed = new Map(tracks.map((track) => [track.id, track]));
    const segments = masklet.flatMap((masks, entry) =>
      masks.flatMap((mask, i): Segment[] => {
        const frame = frames[entry];
        const outline = records.outlineOf(mask, clip);
        const number = (ids?.[i] ?? i) + 1;
        const { name, color: colour, category, parent_id: parent } = listed.get(number) ?? {};
        const track = { key: String(i), number, name, colour, category, knownAs: String(number), parent };
        return outline && frame !== undefined
          ? [{ frame, outline, track, place: `Masklet ${i} on frame ${frame}` }]
          : [];
      }),
    );
    return importTracks(job, file.path, segments, clip, notes);
  },
};

/** The step at which `entries` cover `count` frames, if there is one. */
function stepOf(entries: number, count: number): number | undefined {
  const steps = [1, PUBLISHED_STEP, Math.ceil(count / entries)];
  return steps.find((step) => Math.ceil(count / step) === entries);
}
