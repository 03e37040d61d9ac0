/** The project file is a zip. This is its `maskreel.json`, and where the other files lie. */
import * as v from 'valibot';
import { InputError, MaskreelError } from '../../base/errors.ts';
import { LIMITS } from '../../base/limits.ts';
import { ObjectIdSchema, ObjectSchema } from '../editing/objects.ts';
import { describeIssue, SettingsSchema } from '../settings.ts';

export const PROJECT_EXTENSION = 'maskreel';
export const PROJECT_VERSION = 1;
export const MANIFEST_PATH = 'maskreel.json';

const padded = (frame: number) => String(frame).padStart(6, '0');

export const PATHS = {
  footage: (path: string) => `footage/${path}`,
  mask: (frame: number) => `masks/${padded(frame)}.png`,
  soft: (frame: number, object: number) => `soft/${padded(frame)}-${object}.bin`,
  model: (id: string) => `models/${id}`,
  layer: 'layer',
};

const whole = (low: number, high: number) => v.pipe(v.number(), v.integer(), v.minValue(low), v.maxValue(high));
const frame = whole(0, LIMITS.frames - 1);

const ManifestSchema = v.object({
  format: v.literal('maskreel-project'),
  version: v.literal(PROJECT_VERSION),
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
    /** Empty if the project had lost its footage. */
    files: v.array(v.string()),
  }),
  objects: v.array(ObjectSchema),
  settings: SettingsSchema,
  suggestions: v.array(frame),
  layer: v.optional(v.string()),
  models: v.array(
    v.object({
      id: v.string(),
      name: v.string(),
      network: v.string(),
      role: v.picklist(['tracker', 'clicks', 'scribbles', 'detector']),
    }),
  ),
  frames: v.array(
    v.object({
      frame,
      masks: v.array(
        v.object({
          object: ObjectIdSchema,
          state: v.picklist(['predicted', 'stale', 'edited', 'reference', 'absent']),
          quality: v.optional(v.number()),
        }),
      ),
    }),
  ),
});

export type Manifest = v.InferOutput<typeof ManifestSchema>;

export function damaged(name: string, cause: string): InputError {
  return new InputError(`${name} is not a whole Maskreel project: ${cause}.`);
}

export function parseManifest(name: string, text: string): Manifest {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw damaged(name, `its ${MANIFEST_PATH} is not JSON`);
  }
  if (v.is(v.object({ version: v.number() }), json) && json.version > PROJECT_VERSION) {
    throw new MaskreelError(
      'newer-version',
      `${name} is in project format version ${json.version}, and this Maskreel reads up to version ` +
        `${PROJECT_VERSION}. Update Maskreel to open it.`,
    );
  }
  const result = v.safeParse(ManifestSchema, json, { abortEarly: true });
  if (!result.success) throw damaged(name, describeIssue(result.issues[0]));
  const fault = inconsistencyIn(result.output);
  if (fault) throw damaged(name, fault);
  return result.output;
}

function inconsistencyIn({ footage, objects, frames, suggestions }: Manifest): string | undefined {
  const ids = new Set(objects.map(({ id }) => id));
  const numbers = frames.map(({ frame }) => frame);
  const count = footage.frameNames.length;
  if (footage.width * footage.height > LIMITS.pixels) return 'its frames are too large';
  if (footage.timestamps.length !== count) return 'it does not have one timestamp for each frame';
  if (footage.frameNames.some((name) => /[/\\]/.test(name))) return 'the name of a frame holds a slash';
  if (ids.size < objects.length) return 'two objects have one id';
  if (new Set(numbers).size < numbers.length) return 'a frame is listed twice';
  if ([...numbers, ...suggestions].some((frame) => frame >= count)) return 'it lists a frame past the last';
  if (frames.some(({ masks }) => masks.some(({ object }) => !ids.has(object)))) return 'a mask has no object';
  return undefined;
}
