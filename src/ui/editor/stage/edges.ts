import type { Box } from '../../../base/geometry.ts';
import type { ObjectId } from '../../../masks/types.ts';
import type { OutlinePath } from '../../../studio/contract.ts';
import type { Studio } from '../../state/connection.svelte.ts';

/** The colours of the previous frame's outline and the next's. People with any common colour blindness can tell them apart. */
export const ONION_COLOURS = ['#ffa02e', '#4cd7ff'];

/** The lines that go over a picture. */
export interface Edges {
  outlines: OutlinePath[];
  /** The paths of one object on the previous and the next frame, where it has a mask. */
  onion: (string | undefined)[];
}

export interface EdgeRequest {
  frame: number;
  crop: Box;
  outlined: boolean;
  /** The object, and the neighbouring frames on which it has a mask. */
  onion?: { object: ObjectId; frames: (number | undefined)[] };
}

export const NO_EDGES: Edges = { outlines: [], onion: [] };

export async function loadEdges(studio: Studio, { frame, crop, outlined, onion }: EdgeRequest): Promise<Edges> {
  const [outlines, ...skins] = await Promise.all([
    outlined ? studio.outlines(frame, crop) : [],
    ...(onion?.frames.map((other) => (other === undefined ? [] : studio.outlines(other, crop, [onion.object]))) ?? []),
  ]);
  return { outlines, onion: skins.map((skin) => skin.at(0)?.path) };
}
