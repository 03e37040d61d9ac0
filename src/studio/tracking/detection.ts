/** Getting the optional detector, and running it on the open project. */
import { download as fetchInTime } from '../../base/download.ts';
import { InputError, MaskreelError, messageOf } from '../../base/errors.ts';
import type { Job } from '../../base/job.ts';
import {
  defaultStride,
  DETECTION_DEFAULTS,
  type DetectionSettings,
  DETECTOR,
  type Track,
} from '../../detect/contract.ts';
import type { FootageInfo } from '../../media/contract.ts';
import type { StoredModel } from '../contract.ts';
import type { UseEngine } from './engine-link.ts';
import { modelId, type StoredModels } from './stored-models.ts';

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

export async function findObjects(
  job: Job,
  { footage, models, useEngine }: { footage: FootageInfo; models: StoredModels; useEngine: UseEngine },
  detector: string,
  changes: Partial<DetectionSettings>,
): Promise<Track[]> {
  const model = await models.get(detector);
  if (!model) throw new InputError('The detector is not among the stored models. Download it, or choose its file.');
  const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
  const settings = { ...DETECTION_DEFAULTS, every: defaultStride(footage), ...given };
  if (!Number.isInteger(settings.every) || settings.every < 1) {
    throw new InputError(`The detector cannot look at every ${settings.every} frames: give a whole number from 1.`);
  }
  return useEngine(job, (engine) => engine.detect(job, { id: model.id, name: model.name, blob: model.blob }, settings));
}
