/** The published networks that Maskreel can run, and how each is told from its tensors. */
import { InputError, MaskreelError, messageOf } from '../base/errors.ts';
import type { NetworkModule, Recognised } from './recognised.ts';
import type { Checkpoint } from './weights/checkpoint.ts';
import type { Weights } from './weights/weights.ts';

export type { Recognised };

/** The first network wins whose `mark` is found in some tensor's name. */
const NETWORKS: { name: string; mark: RegExp; module: () => Promise<NetworkModule> }[] = [
  { name: 'SAM 2.1', mark: /^memory_attention\./, module: () => import('./sam/checkpoint.ts') },
  { name: 'XMem', mark: /^decoder\.fuser\./, module: () => import('./xmem/xmem.ts') },
  { name: 'GSFM', mark: /^(lfm|decoder\.hfm)\./, module: () => import('./gsfm/gsfm.ts') },
  { name: 'STCN', mark: /^decoder\.compress\./, module: () => import('./stcn/stcn.ts') },
  { name: 'Cutie', mark: /^pixel_fuser\./, module: () => import('./cutie/cutie.ts') },
  // RITM's optional fusion of colours and clicks has its normalisation at index 1, where f-BRS has it at 2.
  { name: 'RITM', mark: /^(maps_transform|rgb_conv\.1)\./, module: () => import('./ritm/ritm.ts') },
  { name: 'f-BRS', mark: /^rgb_conv\./, module: () => import('./fbrs/fbrs.ts') },
  { name: 'S2M', mark: /^classifier\.aspp\./, module: () => import('./s2m/s2m.ts') },
  { name: 'DETR', mark: /^class_labels_classifier\./, module: () => import('./detr/detr.ts') },
];

/** Throws an InputError for a foreign network, and for one with a missing, misshapen or ruined tensor. */
export async function recognise(checkpoint: Checkpoint): Promise<Recognised> {
  const { weights } = checkpoint;
  const names = weights.names();
  const network = NETWORKS.find(({ mark }) => names.some((name) => mark.test(name)));
  if (!network) {
    const known = NETWORKS.map(({ name }) => name).join(', ');
    const hint = names.length > 0 ? `Its first tensor is "${names[0].slice(0, 100)}".` : 'It has no tensors.';
    throw new InputError(`${weights.source} holds none of the networks that Maskreel runs (${known}). ${hint}`);
  }
  const module = await network.module();
  try {
    const recognised = module.open(checkpoint);
    refuseNaN(weights);
    return recognised;
  } catch (cause) {
    if (cause instanceof MaskreelError) throw cause;
    const message = `${weights.source} looks like ${network.name}, but its tensors do not fit together.`;
    throw new InputError(`${message} ${messageOf(cause)}`, { cause });
  }
}

/** Training that diverged leaves these, and every mask would come out empty. */
function refuseNaN(weights: Weights): void {
  for (const name of weights.names()) {
    const { data } = weights.get(name);
    let sum = 0;
    for (let i = 0; i < data.length; i++) sum += data[i];
    if (Number.isNaN(sum))
      throw new InputError(`${weights.source} is damaged: "${name}" holds values that are not numbers.`);
  }
}
