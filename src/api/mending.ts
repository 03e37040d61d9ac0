import type { Remote } from '../base/rpc.ts';
import type { StudioApi } from '../studio/contract.ts';

export type ScriptMending = object;

export function scriptMending(_studio: () => Remote<StudioApi>): ScriptMending {
  return {};
}
