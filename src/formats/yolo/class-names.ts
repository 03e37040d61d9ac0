import * as v from 'valibot';
import { parse } from 'yaml';
import { InputError, messageOf } from '../../base/errors.ts';
import { baseName, extensionOf, type InputFile } from '../../base/files.ts';
import { checkShape, linesOf, readText } from '../files/text.ts';
import { className } from '../tracks/classes.ts';

const DATA = v.object({
  names: v.union([v.literal(''), v.array(v.string()), v.record(v.pipe(v.string(), v.digits()), v.string())]),
  kpt_shape: v.optional(v.unknown()),
});
const LARGEST_YAML = 1 << 20;

export interface ClassNames {
  /** By class id, from 0. */
  names: Map<number, string>;
  /** The file that has them, or that should have. */
  source?: InputFile;
}

/** From `data.yaml`, or else from a list with a name on each line. */
export async function readClassNames(files: InputFile[]): Promise<ClassNames> {
  const yamls = files.filter(({ path, size }) => /^ya?ml$/.test(extensionOf(path)) && size <= LARGEST_YAML);
  for (const file of yamls) {
    const text = await readText(file);
    if (!/^[^#\r\n]*\bnames["']?\s*:/m.test(text)) continue;
    const { names, kpt_shape } = checkShape(DATA, parseYaml(text, file), file, 'YOLO data');
    if (kpt_shape !== undefined) {
      throw new InputError(`${file.path} is for YOLO pose, which has keypoints and no masks, and is not supported.`);
    }
    if (Object.keys(names).length > 0) return { names: byId(names), source: file };
  }
  const list = files.find(({ path }) => /^(classes|labels)\.txt$|\.names$/i.test(baseName(path)));
  if (list) return { names: byId(linesOf((await readText(list)).trim())), source: list };
  return { names: new Map(), source: yamls.find(({ path }) => /^data(set)?\./i.test(baseName(path))) };
}

/** What to say if some of the classes that are `used` have no name. */
export function unnamedNotes({ names, source }: ClassNames, used: number[]): string[] {
  if (used.every((id) => names.has(id))) return [];
  if (!source) return ['With no data.yaml, classes go by number.'];
  if (names.size > 0) return [`${source.path} does not name every class.`];
  return [`${source.path} is empty or names no classes, so they go by number.`];
}

function byId(names: string | string[] | Record<string, string>): Map<number, string> {
  const entries = Object.entries(names).map(([id, name]): [number, string] => [Number(id), className(name)]);
  return new Map(entries.filter(([, name]) => name));
}

/** Every value stays text, so that a class may be called `no` or `007`. */
function parseYaml(text: string, { path }: InputFile): unknown {
  try {
    return parse(text.replace(/\r\n?/g, '\n'), { schema: 'failsafe', logLevel: 'error' });
  } catch (cause) {
    throw new InputError(`${path} is not valid YAML: ${messageOf(cause).split('\n')[0].replace(/:$/, '')}.`, { cause });
  }
}
