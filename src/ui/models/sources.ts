/** Where the published networks can be had. A page may not download them itself, so these are links. */

interface Source {
  network: string;
  purpose: string;
  /** The licence of the authors' repository. Only SAM's states one for the weights. */
  licence: string;
  repository: string;
  files: { name: string; url: string; megabytes: number }[];
  note?: string;
}

const XMEM = 'https://github.com/hkchengrex/XMem';
const CUTIE = 'https://github.com/hkchengrex/Cutie';

function released(repository: string, name: string, megabytes: number): Source['files'][number] {
  return { name, megabytes, url: `${repository}/releases/download/v1.0/${name}` };
}

const SAM_SIZES = { small: 184, 'base-plus': 323, large: 898 };

export const SOURCES: Source[] = [
  {
    network: 'SAM 2.1',
    purpose: 'Tracking and clicks. The tiny size is built in',
    licence: 'Apache-2.0',
    repository: 'https://github.com/facebookresearch/sam2',
    files: Object.entries(SAM_SIZES).map(([size, megabytes]) => ({
      name: `sam2.1-hiera-${size}`,
      url: `https://huggingface.co/facebook/sam2.1-hiera-${size}/resolve/main/model.safetensors`,
      megabytes,
    })),
  },
  {
    network: 'Cutie',
    purpose: 'Tracking',
    licence: 'MIT',
    repository: CUTIE,
    files: [released(CUTIE, 'cutie-base-mega.pth', 140), released(CUTIE, 'cutie-small-mega.pth', 115)],
  },
  {
    network: 'XMem',
    purpose: 'Tracking, as in XMem++',
    licence: 'MIT',
    repository: XMEM,
    files: [released(XMEM, 'XMem.pth', 249)],
  },
  {
    network: 'STCN',
    purpose: 'Tracking',
    licence: 'MIT',
    repository: 'https://github.com/hkchengrex/STCN',
    files: [
      { name: 'stcn.pth', url: 'https://drive.google.com/uc?id=1mRrE0uCI2ktdWlUgapJI_KmgeIiF2eOm', megabytes: 218 },
    ],
  },
  {
    network: 'GSFM',
    purpose: 'Tracking',
    licence: 'No licence given',
    repository: 'https://github.com/workforai/GSFM',
    files: [],
    note: 'Not published. A file that you trained will load.',
  },
  {
    network: 'RITM',
    purpose: 'Clicks',
    licence: 'MIT',
    repository: 'https://github.com/SamsungLabs/ritm_interactive_segmentation',
    files: [released(CUTIE, 'coco_lvis_h18_itermask.pth', 39)],
  },
  {
    network: 'f-BRS',
    purpose: 'Clicks',
    licence: 'MPL-2.0',
    repository: 'https://github.com/SamsungLabs/fbrs_interactive_segmentation',
    files: [released(XMEM, 'fbrs.pth', 120)],
  },
  {
    network: 'S2M',
    purpose: 'Scribbles',
    licence: 'MIT',
    repository: 'https://github.com/hkchengrex/Scribble-to-Mask',
    files: [released(XMEM, 's2m.pth', 160)],
  },
];
