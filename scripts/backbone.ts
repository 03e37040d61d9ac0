/** Fetches DINOv2-S, checks it, and writes the part that the app uses into public/models. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../src/base/errors.ts';
import { BACKBONE_FILE, slimBackbone } from '../src/networks/builtin/backbone-weights.ts';
import { readSafetensors } from '../src/networks/weights/safetensors.ts';
import type { HostTensor } from '../src/runtime/tensor.ts';
import { download } from './download.ts';

const REVISION = 'ed25f3a31f01632728cabb09d1542f84ab7b0056';
const ADDRESS = `${process.env.HF_ENDPOINT ?? 'https://huggingface.co'}/facebook/dinov2-small/resolve/${REVISION}/model.safetensors`;
const PUBLISHED_SHA256 = 'ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1';
/** Of what this script writes. A file that differs is damaged or out of date, and is made again. */
const SLIM_SHA256 = 'cdd5609ef6f88d8518c6d5cd853f54c95f9e429f690c62b031e8486290071491';
/** Outside public/, so that no build takes in half a download. */
const DOWNLOADED = fileURLToPath(new URL('../node_modules/.cache/maskreel/dinov2-small.safetensors', import.meta.url));
const ADVICE = `Check the connection and run the command again. Or download
  ${ADDRESS}
by other means, and set MASKREEL_BACKBONE to the file's path.`;

const sha256 = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

async function published(): Promise<Uint8Array> {
  const local = process.env.MASKREEL_BACKBONE;
  const label = 'the backbone, facebook/dinov2-small (88 MB, once)';
  if (!local) await download(ADDRESS, DOWNLOADED, { sha256: PUBLISHED_SHA256, label });
  const bytes = await readFile(local || DOWNLOADED);
  if (sha256(bytes) !== PUBLISHED_SHA256) {
    throw new Error(`${local || 'the download'} is corrupt: its ${bytes.length} bytes have the wrong SHA-256`);
  }
  return bytes;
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

async function main(target: string): Promise<void> {
  if (existsSync(target) && sha256(await readFile(target)) === SLIM_SHA256) return;
  const slim = toSafetensors(slimBackbone(readSafetensors('model.safetensors', await published())));
  await mkdir(dirname(target), { recursive: true });
  await writeFile(`${target}.part`, slim);
  await rename(`${target}.part`, target);
  await rm(DOWNLOADED, { force: true });
}

await main(process.argv[2] ?? fileURLToPath(new URL(`../public/models/${BACKBONE_FILE}`, import.meta.url))).catch(
  (error) => {
    console.error(`Could not get the backbone: ${messageOf(error)}.\n${ADVICE}`);
    process.exitCode = 1;
  },
);
