/** Which dropped clips a collection has already. Sizes do not tell: uncompressed frames all have the same. */
import type { InputFile } from '../../base/files.ts';
import type { FoundClip } from '../../formats/datasets/find-clips.ts';
import { groupBy } from '../../formats/files/names.ts';
import type { ClipLink, ClipOrigin } from '../../workspace/collections.ts';
import type { ProjectRecord } from '../../workspace/records.ts';
import { isProjectFile } from '../project-file/read.ts';
import type { Library } from '../projects/library.ts';
import { identify } from './find-dropped.ts';

export type Arrival = FoundClip<InputFile> & ClipOrigin;

/** Those that an export of these very clips holds, or that have the name and the footage of one, stored or `queued`. */
export async function knownAmong<Clip extends Arrival>(
  arrivals: Clip[],
  library: Library,
  links: ClipLink[],
  projects: ProjectRecord[],
  queued: Arrival[],
): Promise<Set<Clip>> {
  const origins = new Map(links.map(({ id, origin }) => [id, origin]));
  const present = [
    ...projects.flatMap(({ id, name }) => {
      const origin = origins.get(id)!;
      const clip = { ...origin, source: origin.source ?? id, fingerprint: () => library.fingerprintOf(id) };
      return name === origin.name ? [clip] : [clip, { ...clip, name }];
    }),
    ...queued.map((clip) => ({ ...clip, fingerprint: async () => (await identify(clip)).fingerprint })),
  ];
  const sources = new Set(present.flatMap(({ source }) => source ?? []));
  const byName = groupBy(present, ({ name }) => name);

  async function isKnown(arrival: Clip): Promise<boolean> {
    if (sources.has(arrival.source ?? '')) return true;
    // A project file's own name is inside it. Nothing else is opened unless its name is taken.
    if (!byName.has(arrival.name) && !isProjectFile(arrival.files[0])) return false;
    const { name, fingerprint } = await identify(arrival);
    for (const clip of byName.get(name) ?? []) {
      const own = await clip.fingerprint();
      if (own === undefined ? clip.bytes === arrival.bytes : own === fingerprint) return true;
    }
    return false;
  }

  const known = new Set<Clip>();
  for (const arrival of present.length > 0 ? arrivals : []) if (await isKnown(arrival)) known.add(arrival);
  return known;
}
