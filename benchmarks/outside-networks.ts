/**
 * The processor time that a tracked frame takes outside the networks, by thread: decoding, cropping, fitting edges and
 * storing. On a fast GPU the busiest thread sets the pace. The networks run on WASM, in threads that are not counted.
 *
 *     npx tsx benchmarks/outside-networks.ts VIDEO FIRST_MASK
 */
import { basename } from 'node:path';
import type { Page } from 'playwright-core';
import { ensureApp } from '../cli/build-app.ts';
import { cleanUpOnSignals } from '../cli/temporary.ts';
import { openApp } from '../tests/support/browser.ts';

/** They load the networks and warm the compiler, and are not counted. */
const FIRST_FRAMES = 8;

interface TraceEvent {
  name: string;
  pid: number;
  tid: number;
  /** The thread's processor time so far, in µs. */
  tts?: number;
  args: { name?: string; data?: { url?: string; workerThreadId?: number } };
}

async function traced(page: Page, work: () => Promise<unknown>): Promise<TraceEvent[]> {
  const session = await page.context().newCDPSession(page);
  const events: TraceEvent[] = [];
  session.on('Tracing.dataCollected', ({ value }) => value.forEach((event) => events.push(event as never)));
  await session.send('Tracing.start', { categories: 'toplevel,disabled-by-default-devtools.timeline' });
  await work();
  const complete = new Promise((resolve) => session.once('Tracing.tracingComplete', resolve));
  await session.send('Tracing.end');
  await complete;
  return events;
}

/** In ms, for each worker by its script, and for the browser's own threads together. */
function processorTimes(events: TraceEvent[]): Map<string, number> {
  const workers = new Map<number | undefined, string>();
  const clocks = new Map<number, { first: number; last: number }>();
  for (const { name, tid, tts, args } of events) {
    if (name === 'TracingSessionIdForWorker') {
      workers.set(args.data!.workerThreadId, basename(args.data!.url!).split('.')[0]);
    }
    if (!tts) continue;
    const { first, last } = clocks.get(tid) ?? { first: tts, last: tts };
    clocks.set(tid, { first: Math.min(first, tts), last: Math.max(last, tts) });
  }
  const times = new Map<string, number>();
  for (const [tid, { first, last }] of clocks) {
    const name = workers.get(tid) ?? 'browser';
    times.set(name, (times.get(name) ?? 0) + (last - first) / 1000);
  }
  return times;
}

const paths = process.argv.slice(2);
if (paths.length !== 2) throw new Error('Give a video and its first frame’s mask.');
cleanUpOnSignals();
await ensureApp();
const addresses = paths.map((path) => `inputs/${basename(path)}`);
const files = Object.fromEntries(addresses.map((address, index) => [address, paths[index]]));
const { page, close } = await openApp({ address: '?headless', server: { files } });
try {
  await page.waitForFunction(() => window.maskreel);
  const project = await page.evaluateHandle(
    async ({ addresses, to }) => {
      const [video, mask] = await Promise.all(
        addresses.map(async (path) => new File([await (await fetch(path)).blob()], path.split('/').at(-1)!)),
      );
      await window.maskreel.useBackend('wasm');
      const opened = await window.maskreel.open([video]);
      await opened.importMasks([mask]);
      await opened.propagate({ range: { first: 0, last: to } });
      return opened;
    },
    { addresses, to: FIRST_FRAMES },
  );
  const frames = (await project.evaluate((opened) => opened.footage.frameCount)) - 1 - FIRST_FRAMES;
  const times = processorTimes(await traced(page, () => project.evaluate((opened) => opened.propagate())));
  if (!times.delete('thread')) throw new Error('The networks had no threads of their own, so they cannot be left out.');
  for (const [name, ms] of times) console.log(`${name}: ${(ms / frames).toFixed(1)} ms a frame`);
} finally {
  await close();
}
