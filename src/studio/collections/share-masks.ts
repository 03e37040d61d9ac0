/** Which clip of a collection each dropped mask is for. */
import { isVideoName } from '../../base/file-kinds.ts';
import { extensionOf, type InputFile, type NamedBlob, toInputFile } from '../../base/files.ts';
import { mayDescribe } from '../../formats/datasets/description.ts';
import { classNamesFor, isCalledMask, ownersOf } from '../../formats/datasets/find-clips.ts';
import { findManifest } from '../../formats/datasets/manifest.ts';
import { ownClips } from '../../formats/datasets/own-clips.ts';
import { splitCoco } from '../../formats/datasets/split-coco.ts';
import { groupBy } from '../../formats/files/names.ts';
import { expandZips } from '../../formats/files/zip.ts';
import type { ProjectRecord } from '../../workspace/records.ts';
import type { Collections } from './collections.ts';
import type { SortedDrop } from './contract.ts';
import { findDropped } from './find-dropped.ts';

const CLASS_LISTS = ['yaml', 'yml', 'txt', 'names', 'csv', 'tsv', 'json', 'xlsx'];
const FRAME_FOLDER = /(^|\/)(JPEGImages|images|frames)\//i;

interface Share {
  clip: ProjectRecord;
  files(): InputFile[];
}

export async function sortDrop(collections: Collections, id: string, dropped: NamedBlob[]): Promise<SortedDrop> {
  const { shares, used } = await shareOut(collections, id, await expandZips(dropped.map(toInputFile)));
  const clips = shares.map(({ clip }) => clip.name);
  const isList = dropped.length === 1 && CLASS_LISTS.includes(extensionOf(dropped[0].path));
  if (shares.length === 0) return { kind: isList ? 'classes' : 'clips', clips };
  const paths = new Set([...used].map(({ path }) => path));
  const found = (await findDropped(dropped)).clips;
  if (found.some(({ files }) => !files.some(({ path }) => paths.has(path)) && !files.every(isCalledMask)))
    return { kind: 'clips', clips };
  return { kind: found.every(({ files }) => files.every(isCalledMask)) ? 'masks' : 'either', clips };
}

/** A video or a JPEG is footage, unless it is called a mask. */
export function mayBeMask(file: InputFile): boolean {
  const { path } = file;
  if (mayDescribe(file) || extensionOf(path) === 'maskreel') return false;
  return isCalledMask(file) || !(FRAME_FOLDER.test(path) || isVideoName(path) || /\.jpe?g$/i.test(path));
}

/** `used` are the files that went to a clip. */
export async function shareOut(
  collections: Collections,
  id: string,
  files: InputFile[],
): Promise<{ shares: Share[]; used: Set<InputFile> }> {
  const record = await collections.store.get(id);
  const clips = await collections.projectsOf(record);
  const used = new Set<InputFile>();
  const places = clips.map(({ name }) => name.replaceAll('/', '_'));

  const manifest = await findManifest(files);
  if (manifest) {
    const sources = new Map(record.clips.map((link) => [link.origin.source ?? link.id, link.id]));
    const shares = ownClips(files, manifest.file, manifest.dataset).flatMap(({ listed, labels }): Share | [] => {
      const clip =
        clips.find(({ id }) => id === sources.get(listed.source ?? '')) ??
        clips.find(({ name }) => name === (listed.title ?? listed.name));
      if (!clip || labels.length === 0 || Object.keys(listed.objects).length === 0) return [];
      for (const file of labels) used.add(file);
      // A manifest of one clip is that clip's, whatever its footage is called.
      const alone = () => new Blob([JSON.stringify({ ...manifest.dataset, clips: [listed] })]);
      return { clip, files: () => [...labels, toInputFile({ path: manifest.file.path, blob: alone() })] };
    });
    if (shares.length > 0) return { shares, used };
  }

  const candidates = files.filter(mayBeMask);
  const owners = ownersOf(places, candidates);
  const named = groupBy(candidates.keys(), (i) => owners[i]);
  const parts = new Map<number | undefined, () => InputFile>();
  for (const file of candidates.filter((one, i) => owners[i] === undefined && extensionOf(one.path) === 'json')) {
    const own = [...(await splitCoco(file).catch(() => []))];
    const videos = own.map(([name]) => ({ path: `${name}/${name}` }));
    for (const [i, owner] of ownersOf(places, videos).entries()) {
      if (owner !== undefined && !named.has(owner)) used.add(file);
      if (!parts.has(owner)) parts.set(owner, own[i][1]);
    }
  }
  const shares = clips.flatMap((clip, place): Share | [] => {
    const own = (named.get(place) ?? []).map((i) => candidates[i]);
    for (const file of own) used.add(file);
    if (own.length > 0) return { clip, files: () => [...own, ...classNamesFor(own, files)] };
    return parts.has(place) ? { clip, files: () => [parts.get(place)!()] } : [];
  });
  return { shares, used };
}
