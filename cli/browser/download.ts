import { appendFile, mkdir, writeFile } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import type { JSHandle } from 'playwright-core';
import type { PartReport, PartRequest } from '../../src/studio/collections/contract.ts';
import type { ExportReport, ExportRequest } from '../../src/studio/contract.ts';
import type { Kind } from '../output/staging.ts';
import type { AppPage } from './app-page.ts';
import type { Piece } from './bridge.ts';

/** Streams an export of the open project to `target`: into a folder, or else as the format's one file or a zip. */
export function downloadExport(
  app: AppPage,
  format: string,
  target: string,
  kind: Kind,
  request: Omit<ExportRequest, 'background'> & { background?: ExportRequest['background'] | JSHandle } = {},
): Promise<ExportReport> {
  const options = { ...request, onProgress: app.onProgress };
  const method = kind === 'folder' ? 'exportFiles' : 'export';
  return download(app, target, kind, (receiver) => app.project(method, format, receiver, options));
}

/** Streams the open project's share of a data set into the folder `target`. */
export function downloadPart(app: AppPage, format: string, target: string, request: PartRequest): Promise<PartReport> {
  const options = { ...request, onProgress: app.onProgress };
  return download(app, target, 'folder', (receiver) => app.project('exportPart', format, receiver, options));
}

async function download<Report>(
  app: AppPage,
  target: string,
  kind: Kind,
  call: (receiver: JSHandle) => Promise<Report>,
): Promise<Report> {
  const pipe = await app.bridge.evaluateHandle((bridge) => bridge.pipe());
  const receiver = await pipe.getProperty(kind === 'folder' ? 'write' : 'sink');

  async function send(): Promise<Report> {
    if (kind === 'file') await pipe.evaluate((pipe) => pipe.drainSink());
    const report = await call(receiver);
    await pipe.evaluate((pipe) => pipe.close());
    return report;
  }

  if (kind === 'folder') await mkdir(target);
  const saving = save(target, () => pipe.evaluate((pipe) => pipe.read()));
  try {
    return (await Promise.all([send(), saving]))[0];
  } finally {
    // If one side failed, the other would wait for ever.
    await pipe.evaluate((pipe) => pipe.cancel()).catch(() => {});
    await Promise.allSettled([saving, pipe.dispose(), receiver.dispose()]);
  }
}

async function save(target: string, read: () => Promise<Piece | undefined>): Promise<void> {
  let current: string | undefined;
  for (let piece = await read(); piece; piece = await read()) {
    const path = join(target, piece.path);
    if (!`${path}${sep}`.startsWith(`${target}${sep}`)) throw new Error(`The export has an unsafe name: ${piece.path}`);
    if (path !== current) await mkdir(dirname(path), { recursive: true });
    await (path === current ? appendFile : writeFile)(path, piece.bytes);
    current = path;
  }
}
