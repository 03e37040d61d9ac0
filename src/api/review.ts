import type { Remote } from '../base/rpc.ts';
import type { StudioApi } from '../studio/contract.ts';

export type ScriptReview = object;

export function scriptReview(_studio: () => Remote<StudioApi>): ScriptReview {
  return {};
}
