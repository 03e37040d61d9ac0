/** XMem++'s choice of annotation candidates: the frames least like any that is annotated already. */
import type { Job } from '../base/job.ts';
import type { Plane } from '../masks/types.ts';
import { ANY, Graph, type Value } from '../networks/graph/graph.ts';
import type { Runtime, Session } from '../runtime/contract.ts';
import type { HostTensor } from '../runtime/tensor.ts';
import { type Keyed, keyedFeeds, keyedInputs, similarity } from './similarity.ts';

export interface CandidateFrame {
  frame: number;
  features: Keyed;
  /** On the key grid: the probability that any object is there. */
  mask: Plane;
}

/** D(A, B): the mean of max(0, S_AB − S_BA), on keys weighted by the masks. S_BA is not transposed. */
function dissimilarityGraph(like: Keyed): ReturnType<typeof Graph.prototype.finish<'distance'>> {
  const graph = new Graph('dissimilarity');
  const [a, b] = ['a', 'b'].map((name): Keyed<Value> => {
    const frame = keyedInputs(graph, name, like);
    return { ...frame, key: frame.key.mul(graph.input(`${name}weight`, [ANY, 1])) };
  });
  return graph.finish({ distance: similarity(a, b).sub(similarity(b, a)).relu().mean(1).mean(0) });
}

async function dissimilarity(
  session: Session<'distance'>,
  a: CandidateFrame,
  b: CandidateFrame,
  maskWeight: number,
): Promise<number> {
  const weight = ({ mask: { data } }: CandidateFrame): HostTensor => ({
    data: data.map((inside) => maskWeight * inside + 1 - maskWeight),
    shape: [data.length, 1],
  });
  const feeds = {
    ...keyedFeeds('a', a.features),
    ...keyedFeeds('b', b.features),
    aweight: weight(a),
    bweight: weight(b),
  };
  using distance = (await session.run(feeds)).distance;
  return (await distance.read())[0];
}

/**
 * Picks, again and again, the candidate farthest from its nearest chosen frame; `candidates` are in frame order.
 * A score can only fall, so a candidate is compared with newly chosen frames only while it is in the lead.
 */
export async function chooseCandidates(
  job: Job,
  runtime: Runtime,
  references: CandidateFrame[],
  candidates: CandidateFrame[],
  { count, maskWeight }: { count: number; maskWeight: number },
): Promise<number[]> {
  const session = await runtime.load(dissimilarityGraph(references[0].features));
  const chosen = [...references];
  const open = candidates.map((candidate) => ({ candidate, score: Infinity, compared: 0 }));
  try {
    while (open.length > 0 && chosen.length < references.length + count) {
      const seen = open.filter(({ compared }) => compared > 0).length;
      job.advance('Comparing frames', seen + 2 * (chosen.length - references.length), candidates.length + count);
      const leader = open.reduce((best, entry) => (entry.score > best.score ? entry : best));
      if (!(leader.score > 0)) break;
      if (leader.compared === chosen.length) chosen.push(open.splice(open.indexOf(leader), 1)[0].candidate);
      else {
        const distance = await dissimilarity(session, chosen[leader.compared++], leader.candidate, maskWeight);
        leader.score = Math.min(leader.score, distance);
      }
    }
    return chosen.slice(references.length).map(({ frame }) => frame);
  } finally {
    await session.dispose();
  }
}
