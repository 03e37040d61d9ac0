import type { FrameRange } from '../../src/base/geometry.ts';
import { defineCommand, INPUT_HELP, type SharedOptions } from '../flags/options.ts';
import { takeShard } from '../flags/shard.ts';
import { readInput } from '../input/clips.ts';
import { printResult } from '../terminal.ts';
import { Workbench } from '../workbench.ts';

export const shots = defineCommand('shots', 'list the shots between cuts, counting frames from 0', ['shard'])
  .argument('<input>', INPUT_HELP)
  .action(async (path: string, options: SharedOptions) => {
    const input = readInput(path);
    const sequences: { name: string; cuts: number[]; shots: FrameRange[] }[] = [];
    await Workbench.run(options, [], async (bench) => {
      for (const clip of takeShard(input.clips, options.shard)) {
        const shots = await bench.withClip(clip, () => bench.shots());
        sequences.push({ name: clip.name, cuts: shots.slice(1).map(({ first }) => first), shots });
      }
    });
    const lines = sequences.flatMap(({ name, shots }) =>
      shots.map(({ first, last }) => [...(input.dataset ? [name] : []), first, last].join('\t')),
    );
    const { cuts = [], shots = [] } = sequences.at(0) ?? {};
    printResult(options, { cuts, shots, sequences }, lines.join('\n'));
  });
