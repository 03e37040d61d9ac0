import type { Attribute, AttributeValue } from '../../../base/attributes.ts';

/** Nothing typed means true. Text such as `007` or `1,5` stays text, since a number would not read the same. */
export function valueOfTyped(typed: string): AttributeValue {
  const text = typed.trim();
  if (text === '' || text === 'true' || text === 'false') return text !== 'false';
  return /^-?(0|[1-9]\d{0,14})(\.\d+)?$/.test(text) ? Number(text) : text;
}

export function describeAttribute({ name, value }: Pick<Attribute, 'name' | 'value'>): string {
  return value === true ? name : `${name}: ${value}`;
}
