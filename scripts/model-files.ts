/** Fetches a published model by its revision, checks it, and writes the form that the app ships. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readSafetensors } from '../src/networks/weights/safetensors.ts';
import type { Weights } from '../src/networks/weights/weights.ts';
import type { HostTensor } from '../src/runtime/tensor.ts';
import { downloadFile } from './download.ts';

export interface PublishedModel {
  /** Completes "Downloading …". */
  label: string;
  repository: string;
  revision: string;
  sha256: string;
  /** The environment variable that names a copy on disk. */
  variable: string;
  slim(published: Weights): Record<string, HostTensor>;
  /** Of what is written. A file that differs is damaged or out of date, and is made again. */
  slimSha256: string;
}

const sha256 = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

function addressOf({ repository, revision }: PublishedModel): string {
  return `${process.env.HF_ENDPOINT ?? 'https://huggingface.co'}/${repository}/resolve/${revision}/model.safetensors`;
}

export function adviceFor(model: PublishedModel): string {
  return `Check the connection and run the command again. Or download
  ${addressOf(model)}
by other means, and set ${model.variable} to the file's path.`;
}

export function inModels(name: string): string {
  return fileURLToPath(new URL(`../public/models/${name}`, import.meta.url));
}

function toSafetensors(tensors: Record<string, HostTensor>): Uint8Array {
  let end = 0;
  const entries = Object.entries(tensors).map(([name, { data, shape }]) => {
    const dtype = data instanceof Int8Array ? 'I8' : 'F32';
    return [name, { dtype, shape, data_offsets: [end, (end += data.byteLength)] }];
  });
  const header = Buffer.from(JSON.stringify(Object.fromEntries(entries)));
  const length = new Uint8Array(BigUint64Array.of(BigInt(header.length)).buffer);
  const bodies = Object.values(tensors).map(
    ({ data }) => new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
  );
  return Buffer.concat([length, header, ...bodies]);
}

export async function ensureModel(model: PublishedModel, target: string): Promise<void> {
  if (existsSync(target) && sha256(await readFile(target)) === model.slimSha256) return;
  // Outside public/, so that no build takes in half a download.
  const name = `../node_modules/.cache/maskreel/${model.repository.split('/')[1]}.safetensors`;
  const local = process.env[model.variable];
  const downloaded = fileURLToPath(new URL(name, import.meta.url));
  if (!local) await downloadFile(addressOf(model), downloaded, model);
  const bytes = await readFile(local || downloaded);
  if (sha256(bytes) !== model.sha256) {
    throw new Error(`${local || 'the download'} is corrupt: its ${bytes.length} bytes have the wrong SHA-256`);
  }
  await mkdir(dirname(target), { recursive: true });
  await writeFile(`${target}.part`, toSafetensors(model.slim(readSafetensors('model.safetensors', bytes))));
  await rename(`${target}.part`, target);
  await rm(downloaded, { force: true });
}
