/** Downloads a large file: through a proxy if there is one, with retries, and resuming where it stopped. */
import { createHash } from 'node:crypto';
import { constants, createReadStream, statSync } from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Dispatcher, fetch } from 'undici';
import { messageOf } from '../src/base/errors.ts';
import { explain, Refusal, type DownloadRoute, routeTo } from './network.ts';

export interface DownloadOptions {
  sha256: string;
  /** Completes "Downloading …". */
  label: string;
  /** The pause before each retry, in ms. An attempt that adds bytes starts the list again. */
  pauses?: number[];
  /** How long the server may stay silent, in ms. */
  patience?: number;
  log?: (line: string) => void;
}

const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;
const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

/** None if the file is not there. */
function hashOf(path: string): Promise<string | undefined> {
  const hash = createHash('sha256');
  return pipeline(createReadStream(path), hash).then(
    () => hash.digest('hex'),
    () => undefined,
  );
}

/**
 * Adds the rest of the file to `part`, or replaces `part` if the server has no ranges. Each byte is written at its own
 * place, so processes that start together do each other no harm.
 */
async function fetchRest(url: string, part: string, dispatcher: Dispatcher): Promise<void> {
  const have = sizeOf(part);
  // Ranges count the bytes as sent, so they must not be compressed.
  const headers = { 'Accept-Encoding': 'identity', ...(have > 0 && { Range: `bytes=${have}-` }) };
  const response = await fetch(url, { dispatcher, headers });
  if (!response.ok || !response.body) {
    await response.body?.cancel();
    // 416: nothing lies beyond what is here. The hash judges it.
    if (response.status === 416 && have > 0) return;
    throw new Refusal(response.status);
  }
  let start = response.status === 206 ? have : 0;
  const file = await open(part, constants.O_WRONLY | constants.O_CREAT | (start < have ? constants.O_TRUNC : 0));
  try {
    for await (const chunk of response.body as AsyncIterable<Uint8Array>) {
      for (let done = 0; done < chunk.length;)
        done += (await file.write(chunk, done, undefined, start + done)).bytesWritten;
      start += chunk.length;
    }
  } finally {
    await file.close();
  }
}

interface Retries extends Required<Pick<DownloadOptions, 'pauses' | 'log'>> {
  /** Whether another process has finished the file. */
  isThere(): Promise<boolean>;
}

async function fetchWhole(
  url: string,
  part: string,
  route: DownloadRoute,
  { pauses, log, isThere }: Retries,
): Promise<void> {
  for (let failures = 0, most = sizeOf(part); ; failures++) {
    try {
      return await fetchRest(url, part, route.dispatcher);
    } catch (error) {
      if (await isThere()) return;
      const { cause, isFinal } = explain(error, route);
      const have = sizeOf(part);
      if (have > most) [failures, most] = [0, have];
      if (isFinal || failures >= pauses.length) {
        const kept = have > 0 ? `; the ${megabytes(have)} so far are kept for the next run` : '';
        throw new Error(cause + kept, { cause: error });
      }
      log(`  ${cause}. Trying again${have > 0 ? ` from ${megabytes(have)}` : ''}…`);
      await sleep(pauses[failures]);
    }
  }
}

/**
 * Does nothing if `target` already has the hash. `target` appears only when whole and right; until then the bytes are in
 * `target.part`, where a later run finds them. An error's message is a clause that names the cause.
 */
export async function downloadFile(url: string, target: string, options: DownloadOptions): Promise<void> {
  const { sha256, label, pauses = [1000, 3000, 8000], patience = 120_000, log = console.error } = options;
  const isThere = async (): Promise<boolean> => (await hashOf(target)) === sha256;
  if (await isThere()) return;
  const part = `${target}.part`;
  const route = routeTo(url, patience);
  log(`Downloading ${label}${route.proxy ? ` through the proxy ${route.proxy}` : ''}…`);
  try {
    await mkdir(dirname(target), { recursive: true }).catch((error: unknown) => {
      throw new Error(`the folder for it cannot be made (${messageOf(error)})`);
    });
    // Bytes left by an earlier run may belong to another file, so they earn one fresh start.
    for (let starts = sizeOf(part) > 0 ? 2 : 1; ; starts--) {
      await fetchWhole(url, part, route, { pauses, log, isThere });
      // Another process may have moved it meanwhile.
      if ((await hashOf(part)) === sha256) await rename(part, target).catch(() => {});
      if (await isThere()) return;
      const size = sizeOf(part);
      await rm(part, { force: true });
      if (starts > 1) continue;
      const hint = size < 1e6 ? ', and may be the sign-in page of a proxy or a guest network' : '';
      throw new Error(`the download is corrupt: its ${size} bytes have the wrong SHA-256${hint}`);
    }
  } finally {
    await route.dispatcher.destroy();
  }
}
