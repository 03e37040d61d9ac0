import { DETECTOR } from '../../detect/contract.ts';
import { formatBytes } from '../kit/format.ts';

export const DOWNLOAD_NOTE = `The first time, this downloads a detector (${formatBytes(DETECTOR.bytes)}) from this site or huggingface.co.`;
