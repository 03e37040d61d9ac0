/** Divides a program into runs of operators that one task can take a tile of rows through. */
import type { ProgramNode } from '../program.ts';

/** The nodes whose memory this one reads or stands for. A reshape has none of its own. */
export function ownerOf(nodes: ProgramNode[], id: number): number {
  return nodes[id].op === 'reshape' ? ownerOf(nodes, nodes[id].inputs[0]) : id;
}

/** Whether a row of the result needs only the same row of this input. */
function readsByRow(nodes: ProgramNode[], node: ProgramNode, position: number): boolean {
  const input = nodes[node.inputs[position]];
  if (input.op === 'reshape' || input.rows !== node.rows) return false;
  if (node.op === 'product' || node.op === 'attention') return position === 0;
  return !['gather', 'depthwise', 'pool', 'stack'].includes(node.op);
}

/** `nodes` have their rows for this run. → the runs, as places in `nodes`. */
export function schedule(nodes: ProgramNode[]): number[][] {
  const runs: number[][] = [];
  nodes.forEach((node, id) => {
    if (node.op === 'input' || node.op === 'constant' || node.op === 'reshape') return;
    const run = runs.at(-1);
    const ready = (input: number, position: number): boolean =>
      !run!.includes(ownerOf(nodes, input)) || readsByRow(nodes, node, position);
    if (run && nodes[run[0]].rows === node.rows && node.inputs.every(ready)) run.push(id);
    else runs.push([id]);
  });
  return runs;
}

/** For each node that owns memory, the last node that reads it. Outputs are read after all. */
export function lastReaders(nodes: ProgramNode[], outputs: number[]): number[] {
  const last = nodes.map((_, id) => id);
  nodes.forEach(({ op, inputs }, id) => {
    if (op !== 'reshape') for (const input of inputs) last[ownerOf(nodes, input)] = id;
  });
  for (const output of outputs) last[ownerOf(nodes, output)] = Infinity;
  return last;
}
