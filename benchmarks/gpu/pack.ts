/**
 * Packs the GPU benchmark into a folder of under 60 MB, for a Linux machine with this one's architecture. It holds Node,
 * Dawn, onnxruntime-web, the code that builds the app's graphs, and the weights. Needs tar, xz, npm's registry
 * and a built app.
 *
 *     npx tsx benchmarks/gpu/pack.ts FOLDER
 */
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { PACKAGE_FOLDER } from '../../cli/paths.ts';
import { atExit, cleanUpOnSignals, removeNow } from '../../cli/temporary.ts';
import { roundHalfEven } from '../../src/base/rounding.ts';
import { SAM_FILE } from '../../src/networks/sam/shipped-weights.ts';

const MOST_BYTES = 60e6;
/** The 8-bit weights are rounded to multiples of this, so that they fit. No time depends on that, and both devices get them. */
const WEIGHT_STEP = 4;

/** Dawn for Node. It is no dependency, since it is large and nothing else needs it. */
const DAWN = 'webgpu@0.6.2';

const inProject = (path: string): string => join(PACKAGE_FOLDER, path);

function downloadDawn(): Buffer {
  const cwd = mkdtempSync(join(tmpdir(), 'maskreel-dawn-'));
  atExit(() => removeNow(cwd));
  const tarball = execFileSync('npm', ['pack', '--silent', DAWN], { cwd, encoding: 'utf8' }).trim();
  return execFileSync('tar', ['-xOf', tarball, `package/dist/linux-${process.arch}/dawn.node`], {
    cwd,
    maxBuffer: 1e8,
  });
}

function coarserWeights(): Buffer {
  const file = readFileSync(inProject(`public/models/${SAM_FILE}`));
  const start = 8 + Number(file.readBigUint64LE());
  const header = JSON.parse(file.toString('utf8', 8, start)) as Record<
    string,
    { dtype: string; data_offsets: number[] }
  >;
  const numbers = new Int8Array(file.buffer, file.byteOffset + start, file.length - start);
  for (const { data_offsets: offsets } of Object.values(header).filter(({ dtype }) => dtype === 'I8')) {
    for (let i = offsets[0]; i < offsets[1]; i++) {
      numbers[i] = Math.min(128 - WEIGHT_STEP, WEIGHT_STEP * roundHalfEven(numbers[i] / WEIGHT_STEP));
    }
  }
  return file;
}

const [folder] = process.argv.slice(2);
if (!folder || process.platform !== 'linux') throw new Error('Give a folder to write, on Linux.');
cleanUpOnSignals();
const staging = mkdtempSync(join(tmpdir(), 'maskreel-gpu-'));
atExit(() => removeNow(staging));

await build({
  configFile: false,
  publicDir: false,
  logLevel: 'error',
  build: {
    ssr: inProject('benchmarks/gpu/run.ts'),
    outDir: staging,
    target: 'node20',
    rolldownOptions: { output: { entryFileNames: 'run.mjs' } },
  },
  ssr: { noExternal: true },
});
const COPIES = {
  node: process.execPath,
  'ort.wasm': inProject('node_modules/onnxruntime-web/dist/ort-wasm-simd-threaded.asyncify.wasm'),
  'sam_speed.py': inProject('training/maskreel_training/sam_speed.py'),
};
for (const [name, source] of Object.entries(COPIES)) copyFileSync(source, join(staging, name));
writeFileSync(join(staging, 'dawn.node'), downloadDawn());
writeFileSync(join(staging, SAM_FILE), coarserWeights());

mkdirSync(folder, { recursive: true });
const archive = join(folder, 'runner.tar.xz');
execFileSync('tar', ['--create', '--use-compress-program', 'xz --x86 --lzma2', '--file', archive, '-C', staging, '.']);
copyFileSync(inProject('benchmarks/gpu/run.sh'), join(folder, 'run.sh'));
const { size } = statSync(archive);
console.log(`${(size / 1e6).toFixed(1)} MB in ${folder}. Copy it to the machine, and there run: sh run.sh`);
if (size >= MOST_BYTES) throw new Error(`That is over ${MOST_BYTES / 1e6} MB. Pack it with Node 20, which is smaller.`);
