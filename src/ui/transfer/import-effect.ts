import type { ImportEffect } from '../../studio/contract.ts';
import { formatCount, plural } from '../kit/format.ts';

/** `3 masks added, 1 replaced`. */
export function describeEffect(effect: ImportEffect): string {
  const kinds = (['added', 'replaced', 'removed', 'unchanged'] as const).filter((kind) => effect[kind] > 0);
  const parts = kinds.map((kind, i) => `${i === 0 ? plural(effect[kind], 'mask') : formatCount(effect[kind])} ${kind}`);
  const missed = effect.missed > 0 ? `. Nothing was found in ${formatCount(effect.missed)} of the boxes` : '';
  return (parts.join(', ') || 'No mask changed') + missed;
}
