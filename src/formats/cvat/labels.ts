/** The labels that a CVAT task needs for our file. */
import type { ExportSource } from '../contract.ts';
import { toJson } from '../files/text.ts';
import { element, fieldElements } from '../files/xml.ts';
import { classesOf } from '../writing/classes.ts';
import { type Spec, specFields } from './attributes.ts';

interface Label {
  name: string;
  color: string;
  type: 'any' | 'tag';
  attributes: Record<string, string>[];
}

const TAG_COLOUR = '#808080';

/** One for each class and each tag. `fixed` names the attributes that every object has. */
export function labelsOf(source: ExportSource, specs: Map<string, Spec[]>, fixed: string[]): Label[] {
  const ours = fixed.map((name) => ({ name, mutable: 'False', input_type: 'text', default_value: '', values: '' }));
  const declared = (name: string): Record<string, string>[] => (specs.get(name) ?? []).map(specFields);
  const { classes } = classesOf(source);
  const tags = [...specs.keys()].filter((tag) => !classes.some(({ name }) => name === tag));
  return [
    ...classes.map(({ name, colour }): Label => {
      const color = `#${colour.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
      return { name, color, type: 'any', attributes: [...ours, ...declared(name)] };
    }),
    ...tags.map((name): Label => ({ name, color: TAG_COLOUR, type: 'tag', attributes: declared(name) })),
  ];
}

export function labelElement({ attributes, ...own }: Label): string {
  const specs = attributes.map((spec) => element('attribute', {}, fieldElements(spec))).join('');
  return element('label', {}, fieldElements(own) + element('attributes', {}, specs));
}

/** An upload to a task makes no labels from `<meta>`, so they are also given as CVAT's editor of labels takes them. */
export function labelsComment(labels: Label[]): string {
  const raw = labels.map(({ attributes, ...own }) => ({
    ...own,
    attributes: attributes.map((spec) => ({
      ...spec,
      mutable: spec.mutable === 'True',
      values: spec.values.split('\n'),
    })),
  }));
  // A comment cannot hold two hyphens, and must not look like markup.
  const text = toJson(raw).replace(/[<>&]|-(?=-)/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`);
  return `<!-- Before uploading this file, paste the next line into the task's labels, under Raw.\n${text}\n  -->`;
}
