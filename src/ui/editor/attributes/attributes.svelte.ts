import type { BaseParts } from '../state/parts.ts';

export class Attributes {
  constructor(_parts: BaseParts) {}
}
