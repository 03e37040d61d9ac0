/** Label Studio's exports, JSON and JSON-MIN, as a list of regions for each video or picture. */
import * as v from 'valibot';
import { isPictureName, isVideoName } from '../../base/file-kinds.ts';
import { groupBy, localPath } from '../files/names.ts';
import { checkShape } from '../files/text.ts';
import { CLASS_NAME, type JsonFile, NUMBER } from '../tracks/coco-records.ts';

const KEY_FRAME = v.object({
  frame: v.pipe(NUMBER, v.integer()),
  time: v.nullish(NUMBER),
  /** Whether the box goes on after this frame. */
  enabled: v.nullish(v.boolean(), true),
  /** Set where an export has filled in the frames between. */
  auto: v.nullish(v.boolean(), false),
  x: NUMBER,
  y: NUMBER,
  width: NUMBER,
  height: NUMBER,
  rotation: v.nullish(NUMBER, 0),
});

/** Places and lengths are in percent of the picture. A rotation is clockwise, about `x` and `y`. */
const REGION = v.object({
  label: v.optional(CLASS_NAME),
  original_width: v.nullish(NUMBER),
  original_height: v.nullish(NUMBER),
  sequence: v.nullish(v.array(KEY_FRAME)),
  framesCount: v.nullish(NUMBER),
  duration: v.nullish(NUMBER),
  x: v.nullish(NUMBER),
  y: v.nullish(NUMBER),
  width: v.nullish(NUMBER),
  height: v.nullish(NUMBER),
  radiusX: v.nullish(NUMBER),
  radiusY: v.nullish(NUMBER),
  rotation: v.nullish(NUMBER, 0),
  points: v.nullish(v.array(v.array(NUMBER))),
  rle: v.nullish(v.array(v.number())),
});

export type KeyFrame = v.InferOutput<typeof KEY_FRAME>;
export type LabelStudioRegion = v.InferOutput<typeof REGION>;

export interface LabelStudioTask {
  /** Of its video or picture. */
  path: string;
  regions: LabelStudioRegion[];
  /** How many other people's annotations it has. */
  passedOver: number;
}

type Fields = Record<string, unknown>;

const SHAPE_FIELDS = ['sequence', 'rle', 'points', 'x'];
/** What an upload's name gets before it. */
const UPLOAD_PREFIX = /(?<=(^|\/)upload\/(\d+\/)?)[\da-f]{8}-(?=[^/]+$)/;

/** Empty if the file is not Label Studio's. */
export function tasksIn({ file, content }: JsonFile): LabelStudioTask[] {
  const tasks = objectsIn(Array.isArray(content) ? content : [content]).flatMap((task) => {
    const found = regionsOf(task);
    if (!found) return [];
    const texts = Object.values(objectsIn([task.data])[0] ?? task).filter((value) => typeof value === 'string');
    const paths = texts.map((text) =>
      localPath(text)
        .replace(/\?(?!d=).*/, '')
        .replace(UPLOAD_PREFIX, ''),
    );
    const path = paths.find((one) => isVideoName(one) || isPictureName(one)) ?? paths[0] ?? '';
    return { ...found, path };
  });
  return tasks.map(({ regions, ...task }) => ({
    ...task,
    regions: checkShape(v.array(REGION), regions, file, 'Label Studio'),
  }));
}

function objectsIn(list: unknown): Fields[] {
  return Array.isArray(list) ? list.filter((one): one is Fields => typeof one === 'object' && one !== null) : [];
}

/** Of the annotation that is marked as the truth, else of the last, else of a model's. */
function regionsOf(task: Fields): { regions: Fields[]; passedOver: number } | undefined {
  const [people, models] = [task.annotations ?? task.completions, task.predictions].map((list) =>
    objectsIn(list).filter(({ result }) => Array.isArray(result)),
  );
  if (people.length + models.length === 0) {
    const regions = Object.values(task).flatMap(objectsIn).filter(isMinimalRegion);
    return regions.length > 0 ? { regions: regions.map(withLabel), passedOver: 0 } : undefined;
  }
  const done = people.filter(({ was_cancelled, result }) => !was_cancelled && objectsIn(result).length > 0);
  const chosen =
    done.find(({ ground_truth }) => ground_truth) ?? done.at(-1) ?? (people.length > 0 ? undefined : models.at(-1));
  // A shape and its label may be two results of one id.
  const regions = [...groupBy(objectsIn(chosen?.result), (result) => result.id ?? result).values()]
    .map((results) =>
      Object.fromEntries(results.flatMap((result) => [result, ...objectsIn([result.value])].flatMap(Object.entries))),
    )
    .filter((region) => SHAPE_FIELDS.some((field) => field in region));
  return { regions: regions.map(withLabel), passedOver: Math.max(0, done.length - 1) };
}

/** JSON-MIN has no mark of its own but these fields. */
function isMinimalRegion(region: Fields): boolean {
  const isTrack = objectsIn(region.sequence).some((key) => 'frame' in key && 'x' in key);
  return isTrack || ('original_width' in region && SHAPE_FIELDS.some((field) => field in region));
}

function withLabel(region: Fields): Fields {
  const lists = Object.entries(region).filter(([name, value]) => name.endsWith('labels') && Array.isArray(value));
  return { ...region, label: lists.flatMap(([, labels]) => labels)[0] };
}
