/**
 * Scores `maskreel shots` on the footage that docs/development.md lists for MASKREEL_DATA: the cuts found at their exact
 * frames, and the false ones. The last row joins the first second of each sequence of davis10.
 *
 *     npx tsx benchmarks/cuts.ts DATA
 */
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { readInput } from '../cli/input/clips.ts';
import { PACKAGE_FOLDER } from '../cli/paths.ts';
import { atExit, cleanUpOnSignals, removeNow } from '../cli/temporary.ts';
import type { FrameRange } from '../src/base/geometry.ts';
import { EDITED_CUTS } from '../tests/support/known-cuts.ts';

const SPLICED_FRAMES = 24;

interface Sequence {
  name: string;
  cuts: number[];
  shots: FrameRange[];
}

function score(label: string, inputs: string[], truth: number[] = []): void {
  const started = performance.now();
  const sequences = inputs.flatMap((input): Sequence[] => {
    const words = [join(PACKAGE_FOLDER, 'bin/maskreel.js'), 'shots', input, '--json'];
    return JSON.parse(execFileSync(process.execPath, words, { encoding: 'utf8', stdio: 'pipe' })).sequences;
  });
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  const frames = sequences.reduce((sum, { shots }) => sum + shots.at(-1)!.last + 1, 0);
  const found = truth.filter((cut) => sequences[0].cuts.includes(cut));
  const wrong = sequences.flatMap(({ name, cuts }) =>
    cuts.filter((cut) => !truth.includes(cut)).map((cut) => `${name} ${cut}`),
  );
  console.log(
    `${label.padEnd(16)} ${found.length} of ${truth.length} found, ${wrong.length} false in ${frames} frames, ${seconds} s`,
    wrong.join(', '),
  );
}

/** → its cuts. */
function splice(dataset: string, folder: string): number[] {
  const { clips } = readInput(dataset);
  for (const [frame, { location }] of clips.flatMap(({ files }) => files.slice(0, SPLICED_FRAMES)).entries()) {
    cpSync(location, join(folder, String(frame).padStart(5, '0') + extname(location)));
  }
  return clips.slice(1).map((_, index) => (index + 1) * SPLICED_FRAMES);
}

const data = process.argv[2];
if (!data) throw new Error('Name the folder of footage.');
cleanUpOnSignals();
const spliced = mkdtempSync(join(tmpdir(), 'maskreel-cuts-'));
atExit(() => removeNow(spliced));

score('edited.webm', [join(data, 'clips/edited.webm')], EDITED_CUTS);
score(
  'hard',
  readdirSync(join(data, 'hard')).map((name) => join(data, 'hard', name, 'clip.mp4')),
);
for (const name of ['davis10', 'multi', 'judo', 'chair/chair.mp4']) score(name, [join(data, name)]);
score(
  'two clips',
  ['01_dog.mp4', '05_default_juggle.mp4'].map((name) => join(data, 'clips', name)),
);
score('davis10, spliced', [spliced], splice(join(data, 'davis10'), spliced));
