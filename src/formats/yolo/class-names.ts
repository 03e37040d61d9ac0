import { InputError } from '../../base/errors.ts';
import { baseName, extensionOf, type InputFile } from '../../base/files.ts';
import { readNamesById } from '../datasets/class-lists/read.ts';
import { readText } from '../files/text.ts';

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
    if (/^[^#\r\n]*\bkpt_shape["']?\s*:/m.test(text)) {
      throw new InputError(`${file.path} is for YOLO pose, which has keypoints and no masks, and is not supported.`);
    }
    const names = await readNamesById(file);
    if (names.size > 0) return { names, source: file };
  }
  const list = files.find(({ path }) => /^(classes|labels)\.txt$|\.names$/i.test(baseName(path)));
  if (list) return { names: await readNamesById(list), source: list };
  return { names: new Map(), source: yamls.find(({ path }) => /^data(set)?\./i.test(baseName(path))) };
}

/** What to say if some of the classes that are `used` have no name. */
export function unnamedNotes({ names, source }: ClassNames, used: number[]): string[] {
  if (used.every((id) => names.has(id))) return [];
  if (!source) return ['With no data.yaml, classes go by number.'];
  if (names.size > 0) return [`${source.path} does not name every class.`];
  return [`${source.path} is empty or names no classes, so they go by number.`];
}
