import type { Remote } from '../base/rpc.ts';
import type { StudioApi } from '../studio/contract.ts';

export type ScriptAttribute = object;

export function scriptAttribute(_studio: () => Remote<StudioApi>): ScriptAttribute {
  return {};
}
