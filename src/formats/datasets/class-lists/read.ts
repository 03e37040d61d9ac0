/** Reads a list of classes from a file of any of the usual kinds. */
import { parse } from 'yaml';
import { InputError, messageOf } from '../../../base/errors.ts';
import { extensionOf, type InputFile } from '../../../base/files.ts';
import { readText } from '../../files/text.ts';
import { className } from '../../tracks/classes.ts';
import { readDocument } from './document.ts';
import { checkEntries, type ClassList, type Entries, wholeNumberOf } from './entries.ts';
import { readTable } from './table.ts';

/** COCO's annotations may be as large as any text, and the other kinds are a line for each class. */
const LARGEST_LIST = 4e6;
const KINDS = 'Give a text file with a class on each line, a CSV, a data.yaml or a JSON file.';

export async function readClassList(file: InputFile): Promise<ClassList> {
  return checkEntries(file.path, await readEntries(file));
}

/** For YOLO's labels, whose names may repeat or be missing. A YAML file's ids count, and in other lists the order. */
export async function readNamesById(file: InputFile): Promise<Map<number, string>> {
  const { entries } = await readEntries(file);
  const named = entries.map(({ id, name }, place) => ({ id: wholeNumberOf(id) ?? place, name }));
  const hasIds = /^ya?ml$/.test(extensionOf(file.path));
  const sorted = named.sort((a, b) => a.id - b.id);
  return new Map(
    sorted.flatMap(({ id, name }, place) =>
      name && typeof name === 'string' ? [[hasIds ? id : place, className(name)] as const] : [],
    ),
  );
}

async function readEntries(file: InputFile): Promise<Entries> {
  const { path, size } = file;
  const extension = extensionOf(path);
  if (['xlsx', 'xls', 'ods', 'numbers'].includes(extension)) {
    throw new InputError(`${path} is a spreadsheet. Save it as CSV.`);
  }
  if (extension !== 'json' && size > LARGEST_LIST) throw new InputError(`${path} is too large for a list. ${KINDS}`);
  const text = await readText(file);
  if (/^\s*(<|\{\\rtf|item\s*\{)/.test(text)) throw new InputError(`${path} is not a list of classes. ${KINDS}`);
  // What was pasted from a web page or a chat has hard spaces and code fences.
  const plain = text
    .replace(/\r+\n?/g, '\n')
    .replaceAll('\u00a0', ' ')
    .replace(/^```\w* *$/gm, '');
  return entriesOf(plain, path, extension);
}

function entriesOf(text: string, path: string, extension: string): Entries {
  const isJson = extension === 'json' || /^\s*(\{|\[\s*["'{])/.test(text);
  if (!isJson && !['yaml', 'yml'].includes(extension) && !/^names:/m.test(text)) {
    return readTable(text, path, ['csv', 'tsv'].includes(extension));
  }
  if (text.trim() === '') return { entries: [] };
  if (isJson) {
    try {
      return readDocument(JSON.parse(text), path);
    } catch (error) {
      // YAML takes what people type for JSON: single quotes, bare keys and a last comma.
      if (!(error instanceof SyntaxError)) throw error;
      if (text.length > LARGEST_LIST) throw new InputError(`${path} is not valid JSON: ${error.message}`);
    }
  }
  return readDocument(parseYaml(isJson ? text.replace(/^\s*\/\/.*$/gm, '') : text, path, isJson), path);
}

/** Every value stays text, so that the classes `no`, `null` and `007` keep their names. */
function parseYaml(text: string, path: string, isJson: boolean): unknown {
  try {
    return parse(text, { schema: 'failsafe', logLevel: 'error' });
  } catch (error) {
    const cause = messageOf(error).split('\n')[0].replace(/:$/, '');
    throw new InputError(`${path} is not valid ${isJson ? 'JSON' : 'YAML'}: ${cause}.`);
  }
}
