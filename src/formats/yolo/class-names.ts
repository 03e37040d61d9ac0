import * as v from 'valibot';
import { parse } from 'yaml';
import { InputError, messageOf } from '../../base/errors.ts';
import { baseName, extensionOf, type InputFile } from '../../base/files.ts';
import { checkShape, readText } from '../files/text.ts';

const DATA = v.object({
  names: v.union([v.array(v.string()), v.record(v.pipe(v.string(), v.digits()), v.string())]),
  kpt_shape: v.optional(v.unknown()),
});
const LARGEST_YAML = 1 << 20;

/** By class id, from `data.yaml` or else from a list with a name on each line. Empty if there is neither. */
export async function readClassNames(files: InputFile[]): Promise<{ names: Map<number, string>; source?: InputFile }> {
  for (const file of files.filter(({ path, size }) => /^ya?ml$/.test(extensionOf(path)) && size <= LARGEST_YAML)) {
    const text = await readText(file);
    if (!/\bnames["']?\s*:/.test(text)) continue;
    const { names, kpt_shape } = checkShape(DATA, parseYaml(text, file), file, 'YOLO data');
    if (kpt_shape !== undefined) {
      throw new InputError(`${file.path} is for YOLO pose, which has keypoints and no masks, and is not supported.`);
    }
    return {
      names: new Map(Object.entries(names).flatMap(([id, name]) => (name ? [[Number(id), name]] : []))),
      source: file,
    };
  }
  const list = files.find(({ path }) => /^(classes|labels)\.txt$|\.names$/i.test(baseName(path)));
  const lines = list ? (await readText(list)).trim().split(/\r\n?|\n/) : [];
  return { names: new Map(lines.flatMap((line, id) => (line.trim() ? [[id, line.trim()]] : []))), source: list };
}

/** Every value stays text, so that a class may be called `no` or `007`. */
function parseYaml(text: string, { path }: InputFile): unknown {
  try {
    return parse(text.replace(/\r\n?/g, '\n'), { schema: 'failsafe', logLevel: 'error' });
  } catch (cause) {
    throw new InputError(`${path} is not valid YAML: ${messageOf(cause).split('\n')[0].replace(/:$/, '')}.`, { cause });
  }
}
