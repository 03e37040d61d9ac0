import { downloadBytes } from '../base/download.ts';
import { InputError, MaskreelError, messageOf } from '../base/errors.ts';
import { LIGHT_CLICKS } from '../networks/light/clicker/clicker.ts';
import { loadLightClicker, loadLightTracker } from '../networks/light/index.ts';
import type { Assets, ClickNetwork, Tracker } from '../networks/contract.ts';
import type { Recognised } from '../networks/registry.ts';
import { SAM_CLICKS, SamClicker } from '../networks/sam/clicker.ts';
import type { SamNetwork } from '../networks/sam/contract.ts';
import { loadShippedSam } from '../networks/sam/shipped.ts';
import type { Runtime } from '../runtime/contract.ts';
import type { EngineSettings, ModelFile } from './contract.ts';

export function assetsAt(modelsUrl: string): Assets {
  return async (name) => {
    try {
      return await downloadBytes(new URL(name, modelsUrl));
    } catch (cause) {
      const message = `The model file ${name} could not be downloaded (${messageOf(cause)}).`;
      throw new MaskreelError('download', `${message} Check the connection and try again.`, { cause });
    }
  };
}

/** The reader and the published networks are loaded only for those who use them. */
export async function recogniseFile({ name, blob }: ModelFile): Promise<Recognised> {
  const { readCheckpoint } = await import('../networks/weights/checkpoint.ts');
  const { recognise } = await import('../networks/registry.ts');
  return recognise(await readCheckpoint(name, blob));
}

function wrongRole(file: ModelFile, { network }: Recognised, job: string): InputError {
  return new InputError(`${file.name} holds ${network}, which does not ${job}.`);
}

export const isSam = (network: Tracker | SamNetwork): network is SamNetwork => 'atSize' in network;

/** Loads the network for each role. One SAM serves both tracking and clicks. */
export class LoadedModels {
  /** Why the light model stands in for SAM, once it has had to. */
  samMissing?: string;
  readonly #runtime: Runtime;
  readonly #assets: Assets;
  #shipped?: ReturnType<typeof loadShippedSam>;
  /** The user's SAM checkpoint that was loaded last, for as long as something else holds it. */
  #ownSam?: { id: string; network: WeakRef<SamNetwork> };

  constructor(runtime: Runtime, assets: Assets) {
    this.#runtime = runtime;
    this.#assets = assets;
  }

  async tracker({ tracker: file, quality }: EngineSettings): Promise<Tracker | SamNetwork> {
    if (!file)
      return (
        (quality !== 'fast' && (await this.#shippedSam())) || loadLightTracker(this.#runtime, this.#assets, quality)
      );
    const known = this.#knownSam(file);
    if (known) return known;
    const recognised = await recogniseFile(file);
    if (recognised.role !== 'tracker') throw wrongRole(file, recognised, 'track');
    return this.#noting(file, await recognised.load(this.#runtime));
  }

  /** Without a file of its own, a SAM checkpoint that tracks takes the clicks too. */
  async clicker({ clicker, tracker, quality }: EngineSettings): Promise<ClickNetwork> {
    if (clicker) return this.clickerIn(clicker);
    const sam = (tracker && this.#knownSam(tracker)) ?? (quality !== 'fast' && (await this.#shippedSam()));
    return sam ? new SamClicker(sam) : loadLightClicker(this.#runtime, this.#assets);
  }

  /** What `clicker` would give without a file of its own, told without loading it. */
  shippedClicker({ tracker, quality }: EngineSettings): Pick<ClickNetwork, 'defaults' | 'previews'> {
    const isSam = (tracker && this.#knownSam(tracker)) ?? (quality !== 'fast' && !this.samMissing);
    return isSam ? { defaults: SAM_CLICKS, previews: true } : { defaults: LIGHT_CLICKS };
  }

  async clickerIn(file: ModelFile): Promise<ClickNetwork> {
    const known = this.#knownSam(file);
    if (known) return new SamClicker(known);
    const recognised = await recogniseFile(file);
    if (recognised.role === 'clicks' || recognised.role === 'scribbles') return recognised.load(this.#runtime);
    const network = recognised.role === 'tracker' && (await recognised.load(this.#runtime));
    if (network && isSam(network)) return new SamClicker(this.#noting(file, network));
    throw wrongRole(file, recognised, 'take clicks or scribbles');
  }

  #knownSam({ id }: ModelFile): SamNetwork | undefined {
    return this.#ownSam?.id === id ? this.#ownSam.network.deref() : undefined;
  }

  #noting<Network extends Tracker | SamNetwork>({ id }: ModelFile, network: Network): Network {
    if (isSam(network)) this.#ownSam = { id, network: new WeakRef(network) };
    return network;
  }

  async #shippedSam(): Promise<SamNetwork | undefined> {
    try {
      const loaded = await (this.#shipped ??= loadShippedSam(this.#runtime, this.#assets));
      if ('missing' in loaded) this.samMissing = loaded.missing;
      return 'missing' in loaded ? undefined : loaded;
    } catch (error) {
      this.#shipped = undefined;
      throw error;
    }
  }
}
