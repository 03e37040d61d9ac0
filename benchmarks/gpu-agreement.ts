/**
 * Whether a software GPU gives WASM's masks, on real frames at the real working size. It takes minutes for each frame.
 * Chromium has SwiftShader. Firefox gets lavapipe, which has fp16, if VK_DRIVER_FILES names its `lvp_icd.*.json`.
 *
 *     npx tsx benchmarks/gpu-agreement.ts FRAMES MASK [--browser firefox] [--quality fast] [--model XMem.pth] [--frames 3]
 */
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { ensureApp } from '../cli/build-app.ts';
import { picturesIn } from '../cli/input/disk.ts';
import { startServer } from '../cli/server.ts';
import { cleanUpOnSignals } from '../cli/temporary.ts';
import { regionSimilarity } from '../src/masks/metrics.ts';
import type { LabelMap } from '../src/masks/types.ts';
import type { Quality } from '../src/networks/contract.ts';
import { launchChromium, launchFirefox } from '../tests/support/engines/puppeteer.ts';
import { temporaryFolder } from '../tests/support/engines/scene.ts';

const LEAST_IOU = 0.99;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    browser: { type: 'string', default: 'chromium' },
    quality: { type: 'string', default: 'balanced' },
    model: { type: 'string' },
    frames: { type: 'string', default: '3' },
  },
});
if (positionals.length !== 2) throw new Error('Give a folder of frames and the first frame’s mask.');

interface Job {
  backend: 'wasm' | 'webgpu';
  quality: Quality;
  frames: string[];
  mask: string;
  model?: string;
}

interface Outcome {
  device: string;
  masks: (Omit<LabelMap, 'data'> & { data: string })[];
}

/** Runs in the page. It leaves its outcome there, since a driver's command cannot wait so long. */
function startInPage({ backend, quality, frames, mask, model }: Job): void {
  const fileAt = async (path: string) => new File([await (await fetch(path)).blob()], path.split('/').at(-1)!);
  async function track(): Promise<Outcome> {
    const { maskreel } = window;
    await maskreel.useBackend(backend);
    const project = await maskreel.open(await Promise.all(frames.map(fileAt)));
    const tracker = model && (await maskreel.addModel(await fileAt(model))).id;
    await project.configure({ quality, tracker });
    await project.importMasks([await fileAt(mask)]);
    await project.propagate();
    const { name, detail } = await project.loadModels();
    if (name !== backend) throw new Error('The GPU failed, and the app went on with WASM.');
    const masks = await Promise.all(frames.slice(1).map((_, index) => project.labels(index + 1)));
    const hasFp16 = name === 'webgpu' && (await navigator.gpu.requestAdapter())!.features.has('shader-f16');
    return {
      device: `${name} (${detail}${hasFp16 ? ', with fp16' : ''})`,
      masks: masks.map(({ width, height, data }) => ({ width, height, data: data.join() })),
    };
  }
  void track()
    .catch((error: unknown) => String(error))
    .then((outcome) => Object.assign(window, { outcome }));
}

async function masksOf(url: string, job: Job): Promise<LabelMap[]> {
  const launch = options.browser === 'firefox' ? launchFirefox : launchChromium;
  const driver = await launch({ folder: temporaryFolder(), softwareGpu: true });
  try {
    await driver.goto(`${url}?headless`);
    await driver.run(startInPage, job);
    for (const began = performance.now(); ; await new Promise((resolve) => setTimeout(resolve, 2000))) {
      const outcome = await driver.run(() => (window as { outcome?: Outcome | string }).outcome);
      if (typeof outcome === 'string') throw new Error(`On ${job.backend}: ${outcome}`);
      if (!outcome) continue;
      console.log(`${outcome.device}: ${Math.round((performance.now() - began) / 1000)} s`);
      return outcome.masks.map((mask) => ({ ...mask, data: Uint8Array.from(mask.data.split(','), Number) }));
    }
  } finally {
    await driver.close();
  }
}

cleanUpOnSignals();
await ensureApp();
const files: Record<string, string> = {};
function served(path: string): string {
  const address = `inputs/${Object.keys(files).length}/${basename(path)}`;
  files[address] = path;
  return address;
}
const job = {
  quality: options.quality as Quality,
  frames: picturesIn(positionals[0])
    .slice(0, Number(options.frames))
    .map(({ location }) => served(location)),
  mask: served(positionals[1]),
  model: options.model && served(options.model),
};
const server = await startServer({ files });
try {
  const wanted = await masksOf(server.url, { ...job, backend: 'wasm' });
  const got = await masksOf(server.url, { ...job, backend: 'webgpu' });
  got.forEach((mask, index) => {
    const [iou, area] = [regionSimilarity(mask, wanted[index]), mask.data.filter(Boolean).length];
    console.log(`Frame ${index + 1}: IoU ${iou.toFixed(4)}, over ${area} pixels`);
    if (iou < LEAST_IOU || area === 0) process.exitCode = 1;
  });
} finally {
  await server.close();
}
