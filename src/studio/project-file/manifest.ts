/** The project file is a zip. This is its `maskreel.json`, and where the other files lie. */
import * as v from 'valibot';
import { areInOrder, type AttributeValue, isAttributeName, isAttributeValue } from '../../base/attributes.ts';
import { InputError, MaskreelError } from '../../base/errors.ts';
import { LIMITS } from '../../base/limits.ts';
import { ObjectIdSchema, ObjectSchema } from '../editing/objects.ts';
import { describeIssue, StoredSettingsSchema } from '../settings.ts';

export const PROJECT_EXTENSION = 'maskreel';
export const PROJECT_VERSION = 2;
export const MANIFEST_PATH = 'maskreel.json';

const padded = (frame: number) => String(frame).padStart(6, '0');

export const PATHS = {
  footage: (path: string) => `footage/${path}`,
  /** The masks of one frame, end to end: an entry of a zip for each would cost more than its pixels. */
  masks: (frame: number) => `masks/${padded(frame)}.bin`,
  /** Only files of version 1 have these two. */
  labelMap: (frame: number) => `masks/${padded(frame)}.png`,
  soft: (frame: number, object: number) => `soft/${padded(frame)}-${object}.bin`,
  model: (id: string) => `models/${id}`,
  layer: 'layer',
};

const whole = (low: number, high: number) => v.pipe(v.number(), v.integer(), v.minValue(low), v.maxValue(high));
const frame = whole(0, LIMITS.frames - 1);

const place = whole(0, LIMITS.side);
const length = whole(1, LIMITS.side);
const count = whole(0, Number.MAX_SAFE_INTEGER / 2);

const MaskSchema = v.object({
  object: ObjectIdSchema,
  state: v.picklist(['predicted', 'stale', 'touched', 'edited', 'reference', 'absent']),
  quality: v.optional(v.number()),
  approved: v.optional(v.literal(true)),
  detected: v.optional(v.literal(true)),
  /** Rises with the time of writing. Masks that were imported together have the same. */
  revision: v.optional(count),
  /** The same on all the touch-ups that one swap, merge or split gave to this object. */
  handedOver: v.optional(count),
  heading: v.optional(v.picklist([1, -1])),
  rivals: v.optional(v.array(ObjectIdSchema)),
  provisional: v.optional(v.literal(true)),
  shot: v.optional(v.picklist(['unanswered', 'absent'])),
  /** Set if it has pixels: their box, and the lengths in bytes of their PNG and of their soft edges. */
  pixels: v.optional(
    v.object({
      box: v.object({ x: place, y: place, width: length, height: length }),
      pieces: v.optional(count),
      png: count,
      soft: count,
      within: v.optional(
        v.object({ at: v.object({ x: place, y: place }), canvas: v.object({ width: length, height: length }) }),
      ),
    }),
  ),
});

export type ListedMask = v.InferOutput<typeof MaskSchema>;

const AttributesSchema = v.optional(
  v.pipe(
    v.array(
      v.object({
        name: v.custom<string>(isAttributeName, 'it is blank, too long, or no text'),
        value: v.custom<AttributeValue>(isAttributeValue, 'it is too long, or not true, false, a number or text'),
        first: frame,
        last: frame,
      }),
    ),
    v.readonly(),
  ),
);

const ManifestSchema = v.object({
  format: v.literal('maskreel-project'),
  version: v.picklist([1, PROJECT_VERSION]),
  name: v.string(),
  footage: v.object({
    kind: v.picklist(['video', 'frames']),
    name: v.string(),
    width: whole(1, LIMITS.side),
    height: whole(1, LIMITS.side),
    frameNames: v.pipe(v.array(v.string()), v.minLength(1), v.maxLength(LIMITS.frames)),
    timestamps: v.array(v.number()),
    duration: v.number(),
    hasSound: v.boolean(),
    fingerprint: v.optional(v.string()),
    /** Empty if the project had lost its footage, and in a backup that is kept on disk. */
    files: v.array(v.string()),
  }),
  objects: v.array(v.object({ ...ObjectSchema.entries, attributes: AttributesSchema })),
  tags: AttributesSchema,
  settings: StoredSettingsSchema,
  suggestions: v.array(frame),
  suggestedFor: v.optional(v.record(v.string(), ObjectIdSchema)),
  trackedWith: v.optional(
    v.object({ settings: v.string(), since: count, lateObjects: v.optional(v.picklist(['enter', 'search'])) }),
  ),
  foundCuts: v.optional(
    v.object({ searched: v.array(v.object({ first: frame, last: frame })), frames: v.array(frame) }),
  ),
  cutEdits: v.optional(v.record(v.pipe(v.string(), v.digits()), v.optional(v.boolean()))),
  layer: v.optional(v.string()),
  models: v.array(
    v.object({
      id: v.string(),
      name: v.string(),
      network: v.string(),
      role: v.picklist(['tracker', 'clicks', 'scribbles', 'detector']),
    }),
  ),
  frames: v.array(v.object({ frame, masks: v.array(MaskSchema) })),
});

export type Manifest = v.InferOutput<typeof ManifestSchema>;

export function damagedProject(name: string, cause: string): InputError {
  return new InputError(`${name} is not a whole Maskreel project: ${cause}.`);
}

export function parseManifest(name: string, text: string): Manifest {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw damagedProject(name, `its ${MANIFEST_PATH} is not JSON`);
  }
  if (v.is(v.object({ version: v.number() }), json) && json.version > PROJECT_VERSION) {
    throw new MaskreelError(
      'newer-version',
      `${name} is in project format version ${json.version}, and this Maskreel reads up to version ` +
        `${PROJECT_VERSION}. Update Maskreel to open it.`,
    );
  }
  const result = v.safeParse(ManifestSchema, json, { abortEarly: true });
  if (!result.success) throw damagedProject(name, describeIssue(result.issues[0]));
  const fault = inconsistencyIn(result.output);
  if (fault) throw damagedProject(name, fault);
  return result.output;
}

function inconsistencyIn(manifest: Manifest): string | undefined {
  const { footage, objects, tags, frames, suggestions, foundCuts, cutEdits } = manifest;
  const ids = new Set(objects.map(({ id }) => id));
  const numbers = frames.map(({ frame }) => frame);
  const count = footage.frameNames.length;
  if (footage.width * footage.height > LIMITS.pixels) return 'its frames are too large';
  if (footage.timestamps.length !== count) return 'it does not have one timestamp for each frame';
  if (ids.size < objects.length) return 'two objects have one id';
  if (objects.some(({ parent }) => parent !== undefined && !ids.has(parent))) return 'a part has no parent';
  if (frames.some(({ masks }) => new Set(masks.map(({ object }) => object)).size < masks.length)) {
    return 'an object has two masks on one frame';
  }
  if (new Set(numbers).size < numbers.length) return 'a frame is listed twice';
  if ([...numbers, ...suggestions].some((frame) => frame >= count)) return 'it lists a frame past the last';
  const cuts = [...(foundCuts?.frames ?? []), ...Object.keys(cutEdits ?? {}).map(Number)];
  if (cuts.some((cut) => cut < 1 || cut >= count)) return 'it has a cut that lies between no two frames';
  if (frames.some(({ masks }) => masks.some(({ object }) => !ids.has(object)))) return 'a mask has no object';
  if (![tags, ...objects.map(({ attributes }) => attributes)].every((list) => areInOrder(list, count))) {
    return 'the ranges of its attributes or tags overlap, are out of order, or pass the last frame';
  }
  return undefined;
}
