import { InputError } from '../../base/errors.ts';
import { baseName, extensionOf, type InputFile } from '../../base/files.ts';
import { readNamesById } from '../datasets/class-lists/read.ts';
import { readText } from '../files/text.ts';

const LARGEST_YAML = 1 << 20;

/** By class id, from `data.yaml` or else from a list with a name on each line. Empty if there is neither. */
export async function readClassNames(files: InputFile[]): Promise<{ names: Map<number, string>; source?: InputFile }> {
  for (const file of files.filter(({ path, size }) => /^ya?ml$/.test(extensionOf(path)) && size <= LARGEST_YAML)) {
    const text = await readText(file);
    if (!/\bnames["']?\s*:/.test(text)) continue;
    if (/^[^#\r\n]*\bkpt_shape["']?\s*:/m.test(text)) {
      throw new InputError(`${file.path} is for YOLO pose, which has keypoints and no masks, and is not supported.`);
    }
    return { names: await readNamesById(file), source: file };
  }
  const list = files.find(({ path }) => /^(classes|labels)\.txt$|\.names$/i.test(baseName(path)));
  return { names: list ? await readNamesById(list) : new Map(), source: list };
}
