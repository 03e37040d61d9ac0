import type { BaseParts } from '../state/parts.ts';

export class Review {
  constructor(_parts: BaseParts) {}
}
