import type { Runtime } from '../../runtime/contract.ts';
import type { Assets } from '../contract.ts';
import { readSafetensors } from '../weights/safetensors.ts';
import type { SamNetwork } from './contract.ts';
import { samNetwork } from './sam-graphs.ts';
import { restoreSam, SAM_EXCUSE, SAM_FILE } from './shipped-weights.ts';

/** → the network, or why the app was built without it. Any other failure is thrown: a second try may mend it. */
export async function loadShippedSam(runtime: Runtime, assets: Assets): Promise<SamNetwork | { missing: string }> {
  try {
    return samNetwork(runtime, restoreSam(readSafetensors(SAM_FILE, await assets(SAM_FILE))));
  } catch (error) {
    const excuse = await assets(SAM_EXCUSE)
      .then((bytes) => JSON.parse(new TextDecoder().decode(bytes)) as { missing?: unknown })
      .catch(() => undefined);
    if (typeof excuse?.missing === 'string') return { missing: excuse.missing };
    throw error;
  }
}
