/** CVAT's attributes are text. A label's specs say which it has, and of what type each is. */
import { type Attribute, attributesAt, type AttributeValue } from '../../base/attributes.ts';
import type { ExportSource } from '../contract.ts';
import { groupBy } from '../files/names.ts';
import { childrenOf, descend, element, escapeXml, type XmlElement } from '../files/xml.ts';
import { isOcclusion, nameInFile, type Stated } from '../tracks/attributes.ts';
import { className } from '../tracks/classes.ts';

/** The attribute that holds a tag's value, if that is more than "true". */
const TAG_VALUE = 'value';

/** What stands for no value. It must be written, since a track carries an attribute on until another is given. */
const BLANKS = { checkbox: 'false', number: 'NaN', text: '' } as const;
/** CVAT's own word for a choice that was not made. */
const UNCHOSEN = '__undefined__';

export interface Spec {
  name: string;
  type: keyof typeof BLANKS;
  /** For a number: the least, the greatest and the step, a line each. */
  values: string;
}

function specOf(name: string, values: AttributeValue[]): Spec {
  if (values.every((value) => typeof value === 'boolean')) return { name, type: 'checkbox', values: BLANKS.checkbox };
  if (!values.every((value) => typeof value === 'number')) return { name, type: 'text', values: '' };
  const least = values.reduce((a, b) => Math.min(a, b), 0);
  const greatest = values.reduce((a, b) => Math.max(a, b), least + 1);
  return { name, type: 'number', values: [least, greatest, values.every(Number.isInteger) ? 1 : 0.001].join('\n') };
}

/** By label, the specs that the objects' attributes and the tags need. Each tag is a label. */
export function specsOf({ objects, attributes, tags = [] }: ExportSource): Map<string, Spec[]> {
  const ofObjects = objects.flatMap(({ id, name, category = name }) =>
    (attributes?.get(id) ?? [])
      .filter((one) => !isOcclusion(one))
      .map((one) => ({ label: category, name: nameInFile(one.name), value: one.value })),
  );
  const shown = tags.filter(({ value }) => value !== false);
  const valued = new Set(shown.filter(({ value }) => value !== true).map(({ name }) => name));
  const ofTags = shown.flatMap(({ name, value }) => (valued.has(name) ? { label: name, name: TAG_VALUE, value } : []));
  const specs = new Map(shown.map(({ name }): [string, Spec[]] => [name, []]));
  for (const [label, own] of groupBy([...ofObjects, ...ofTags], ({ label }) => label)) {
    const byName = [...groupBy(own, ({ name }) => name)];
    specs.set(
      label,
      byName.map(([name, same]) =>
        specOf(
          name,
          same.map(({ value }) => value),
        ),
      ),
    );
  }
  return specs;
}

/** The fields of a spec's `<attribute>`. */
export function specFields({ name, type, values }: Spec): Record<string, string> {
  const initial = type === 'number' ? values.split('\n')[0] : BLANKS[type];
  return { name, mutable: 'True', input_type: type, default_value: initial, values };
}

export function attributeElement(name: string, value: AttributeValue): string {
  return element('attribute', { name }, escapeXml(String(value)));
}

export function attributeElements(values: Map<string, AttributeValue>, specs: Spec[] = []): string {
  return specs.map(({ name, type }) => attributeElement(name, values.get(name) ?? BLANKS[type])).join('');
}

/** In CVAT a tag is there or not, so a false one is left out. */
export function tagElements(tags: readonly Attribute[] | undefined, frame: number, specs: Map<string, Spec[]>) {
  return [...attributesAt(tags, frame)]
    .filter(([, value]) => value !== false)
    .map(([label, value]) => {
      const values = new Map(value === true ? [] : [[TAG_VALUE, value]]);
      return element('tag', { label, source: 'manual' }, attributeElements(values, specs.get(label)));
    });
}

/** The labels of a file, as far as they say how to read its attributes. */
export class Labels {
  /** By label and name, the `input_type`. */
  readonly #types = new Map<string, Map<string, string>>();
  readonly #tags: string[] = [];

  constructor(meta: XmlElement | undefined) {
    const text = (parent: XmlElement, name: string): string => descend(parent, name)?.text ?? '';
    for (const label of childrenOf(meta).flatMap((owner) => childrenOf(descend(owner, 'labels'), 'label'))) {
      const specs = childrenOf(descend(label, 'attributes'), 'attribute');
      const types = specs.map((spec): [string, string] => [text(spec, 'name'), text(spec, 'input_type').trim()]);
      this.#types.set(className(text(label, 'name')), new Map(types));
      if (text(label, 'type').trim() === 'tag') this.#tags.push(text(label, 'name'));
    }
  }

  /** The labels that objects can have, in the file's order. */
  get classes(): string[] {
    const tags = new Set(this.#tags.map(className));
    return [...this.#types.keys()].filter((name) => name && !tags.has(name));
  }

  /** Those of a shape, a track or a tag. */
  attributesOf(owner: XmlElement | undefined, label: string): [string, AttributeValue | undefined][] {
    return childrenOf(owner, 'attribute').map(({ attributes: { name = '' }, text }) => [
      name,
      valueOf(text, this.#types.get(className(label))?.get(name)),
    ]);
  }

  /** A tag's other attributes become tags of their own, such as `weather.kind`. */
  tagsOf(image: XmlElement): Stated {
    const stated: Stated = new Map(this.#tags.map((label) => [label, undefined]));
    for (const tag of childrenOf(image, 'tag')) {
      const { label = '' } = tag.attributes;
      stated.set(label, true);
      for (const [name, value] of this.attributesOf(tag, label)) {
        if (value !== undefined) stated.set(name === TAG_VALUE ? label : `${label}.${name}`, value);
      }
    }
    return stated;
  }
}

/** Without a spec, text is a number or a truth value only if it is spelt as we would write that. */
function valueOf(text: string, type: string | undefined): AttributeValue | undefined {
  const word = text.trim().toLowerCase();
  if (text === '' || text === UNCHOSEN) return undefined;
  if ((type ?? 'checkbox') === 'checkbox' && (word === 'true' || word === 'false')) return word === 'true' || undefined;
  if (type === 'number' && (word === '' || word === 'nan')) return undefined;
  const isNumber = type === 'number' || (type === undefined && String(Number(text)) === text);
  return isNumber && Number.isFinite(Number(text)) ? Number(text) : text;
}
