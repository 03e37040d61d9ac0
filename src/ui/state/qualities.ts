import type { Quality } from '../../engine/contract.ts';

export const QUALITIES: { value: Quality; label: string; tip: string }[] = [
  { value: 'fast', label: 'Fast', tip: 'The light model: for slow devices, and dozens of objects' },
  { value: 'balanced', label: 'Balanced', tip: 'SAM 2.1: right for most footage' },
  { value: 'best', label: 'Best', tip: 'SAM 2.1 with more pixels and memory, for thin parts. The slowest' },
];
