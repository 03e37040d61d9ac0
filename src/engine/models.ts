import { downloadBytes } from '../base/download.ts';
import { InputError, MaskreelError, messageOf } from '../base/errors.ts';
import { loadBuiltinClicker, loadBuiltinTracker } from '../networks/builtin/index.ts';
import type { Assets, ClickNetwork, Quality, Tracker } from '../networks/contract.ts';
import type { Recognised } from '../networks/registry.ts';
import type { Runtime } from '../runtime/contract.ts';
import type { ModelFile } from './contract.ts';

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

export async function loadTracker(
  runtime: Runtime,
  assets: Assets,
  quality: Quality,
  file?: ModelFile,
): Promise<Tracker> {
  if (!file) return loadBuiltinTracker(runtime, assets, quality);
  const recognised = await recogniseFile(file);
  if (recognised.role !== 'tracker') throw wrongRole(file, recognised, 'track');
  return recognised.load(runtime);
}

export async function loadClickNetwork(runtime: Runtime, assets: Assets, file?: ModelFile): Promise<ClickNetwork> {
  if (!file) return loadBuiltinClicker(runtime, assets);
  const recognised = await recogniseFile(file);
  if (recognised.role !== 'clicks' && recognised.role !== 'scribbles')
    throw wrongRole(file, recognised, 'take clicks or scribbles');
  return recognised.load(runtime);
}
