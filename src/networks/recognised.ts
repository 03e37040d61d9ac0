import type { Runtime } from '../runtime/contract.ts';
import type { ClickNetwork, ModelDescription, Tracker } from './contract.ts';
import type { Detector } from './detr/contract.ts';
import type { SamNetwork } from './sam/contract.ts';
import type { Checkpoint } from './weights/checkpoint.ts';

interface Loadable<Role extends ModelDescription['role'], Network> extends ModelDescription {
  role: Role;
  load(runtime: Runtime): Network | Promise<Network>;
}

/** A checkpoint that is known to be whole, and the way to run it. */
export type Recognised =
  | Loadable<'tracker', Tracker | SamNetwork>
  | Loadable<'clicks' | 'scribbles', ClickNetwork>
  | Loadable<'detector', Detector>;

/** What a published network's folder offers to the registry. */
export interface NetworkModule {
  /** Builds the graphs once at a tiny size, so that a missing or misshapen tensor is found now and not in mid-run. */
  open(checkpoint: Checkpoint): Recognised;
}
