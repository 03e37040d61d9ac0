/** The one place where XML is read and written. */
import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { InputError, messageOf } from '../../base/errors.ts';
import type { InputFile } from '../../base/files.ts';
import { readText } from './text.ts';

export type { XmlElement };

/** The root element. No entity is resolved but XML's own five, and nothing that a document names is fetched. */
export async function readXml(file: InputFile): Promise<XmlElement> {
  const text = await readText(file);
  try {
    return parseXml(text.trimStart()).root!;
  } catch (cause) {
    if (/<!ENTITY\s/.test(text)) {
      throw new InputError(`${file.path} defines XML entities, which are not resolved. Write their text out.`, {
        cause,
      });
    }
    const reason = cause instanceof RangeError ? 'its elements are nested too deeply' : messageOf(cause).split('\n')[0];
    throw new InputError(`${file.path} is not valid XML: ${reason}.`, { cause });
  }
}

export function childrenOf(parent: XmlElement | undefined, name?: string): XmlElement[] {
  const elements = (parent?.children ?? []).filter((child) => child instanceof XmlElement);
  return name === undefined ? elements : elements.filter((child) => child.name === name);
}

/** The first element at the end of a path of names. */
export function descend(parent: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  return path.reduce((found, name) => childrenOf(found, name).at(0), parent);
}

/** For text and attributes alike. Characters that XML cannot hold become U+FFFD. */
export function escapeXml(value: string | number): string {
  return String(value)
    .toWellFormed()
    .replace(/[&<>"\t\n\r\x7f-\x9f\u2028\ufeff]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\ufffe\uffff]/gu, '\ufffd');
}

export function openTag(name: string, attributes: Record<string, string | number>): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeXml(value)}"`);
  return `<${name}${pairs.join('')}>`;
}

/** An element of text for each entry. */
export function fieldElements(fields: Record<string, string | number>): string {
  return Object.entries(fields)
    .map(([name, value]) => element(name, {}, escapeXml(value)))
    .join('');
}

/** The text of a child, without the space around it. Empty if there is none. */
export function fieldOf(parent: XmlElement | undefined, name: string): string {
  return descend(parent, name)?.text.trim() ?? '';
}

/** `content` is XML already. */
export function element(name: string, attributes: Record<string, string | number>, content: string): string {
  return `${openTag(name, attributes)}${content}</${name}>`;
}
