import type { BaseParts } from '../state/parts.ts';

export class Mending {
  constructor(_parts: BaseParts) {}
}
