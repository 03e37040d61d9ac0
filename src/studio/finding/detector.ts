/** Getting the optional detector. */
import { download as fetchInTime } from '../../base/download.ts';
import { MaskreelError, messageOf } from '../../base/errors.ts';
import type { Job } from '../../base/job.ts';
import { DETECTOR } from '../../detect/contract.ts';
import { modelId, type StoredModels } from '../tracking/stored-models.ts';
import type { StoredModel } from './contract.ts';

/** A host may put the file beside the other models. One that has not may answer with its front page. */
async function request(signal: AbortSignal, baseUrl: string): Promise<Response> {
  const bundled = await fetchInTime(new URL(`models/${DETECTOR.fileName}`, baseUrl), { signal }).catch(() => undefined);
  if (bundled?.ok && !bundled.headers.get('content-type')?.includes('html')) return bundled;
  return fetchInTime(DETECTOR.address, { signal, referrerPolicy: 'no-referrer' });
}

async function download(job: Job, baseUrl: string): Promise<Blob> {
  const response = await request(job.signal, baseUrl);
  if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
  let done = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      job.advance('Downloading the detector', (done += chunk.length), DETECTOR.bytes);
      if (done > DETECTOR.bytes) throw new Error('the file is longer than the published one');
      controller.enqueue(chunk);
    },
  });
  const blob = await new Response(response.body.pipeThrough(counter)).blob();
  if ((await modelId(job, blob)) !== DETECTOR.sha256) throw new Error('what arrived has the wrong SHA-256');
  return blob;
}

export async function downloadDetector(job: Job, baseUrl: string, models: StoredModels): Promise<StoredModel> {
  const blob = await download(job, baseUrl).catch((cause: unknown) => {
    job.signal.throwIfAborted();
    const advice = 'Try again, or download it by other means and choose the file.';
    throw new MaskreelError('download', `The detector could not be downloaded: ${messageOf(cause)}. ${advice}`, {
      cause,
    });
  });
  return models.put({
    id: DETECTOR.sha256,
    name: DETECTOR.fileName,
    network: 'DETR ResNet-50',
    role: 'detector',
    blob,
  });
}
