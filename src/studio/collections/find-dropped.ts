/** The clips among dropped files, where their paths alone do not tell. */
import { extensionOf, type InputFile, type NamedBlob } from '../../base/files.ts';
import { findClips, findListedClips, type FoundClip, type FoundClips } from '../../formats/datasets/find-clips.ts';
import { findManifest, rootOf } from '../../formats/datasets/manifest.ts';
import { foldName } from '../../formats/files/names.ts';
import { expandZips } from '../../formats/files/zip.ts';
import { footageFiles } from '../../media/choose-footage.ts';
import { isProjectFile, ProjectFile } from '../project-file/read.ts';
import { fingerprintOf } from '../projects/fingerprint.ts';

export interface Dropped extends FoundClips<InputFile> {
  /** Whether they are an export of a collection, which is one however few its clips. */
  isCollection: boolean;
}

/** Zips are opened only if nothing else is footage, so that a zip beside a video stays that video's masks. */
export async function findDropped(dropped: NamedBlob[]): Promise<Dropped> {
  const files = dropped.map(measuredOnNeed);
  const found = await findIn(files);
  const hasZips = found.others.some(({ path }) => extensionOf(path) === 'zip');
  return hasZips && found.clips.length < 2 ? findIn(await expandZips(files)) : found;
}

async function findIn(files: InputFile[]): Promise<Dropped> {
  const manifest = await findManifest(files);
  const found = manifest ? findListedClips(files, manifest.file, manifest.dataset) : findClips(files);
  const names = new Set(manifest?.dataset.clips.map(({ name }) => name));
  const isListed = ({ name, files: [{ path }] }: FoundClip<InputFile>) =>
    names.has(name) && [rootOf(manifest!.file), `${name}/`].some((folder) => path.startsWith(folder));
  return { ...(await withFootageJoined(found, files)), isCollection: found.clips.some(isListed) };
}

function measuredOnNeed({ path, blob }: NamedBlob): InputFile {
  return {
    path,
    get size() {
      return blob.size;
    },
    blob: () => Promise.resolve(blob),
  };
}

/** A backup that was kept on disk has no footage. Its own, dropped with it, is no clip by itself. */
async function withFootageJoined(found: FoundClips<InputFile>, files: InputFile[]): Promise<FoundClips<InputFile>> {
  const projects = found.clips.filter((clip) => isProjectFile(clip.files[0]));
  const loose = projects.length > 0 ? findClips(files.filter((file) => !isProjectFile(file))).clips : [];
  const prints = new Map<FoundClip<InputFile>, Promise<string | undefined>>();
  const joined = new Set<InputFile>();
  for (const clip of loose.length > 0 ? projects : []) {
    const { clip: record, footage } = (await describeProject(clip.files[0])) ?? {};
    if (!record || footage?.length) continue;
    for (const one of loose) if (!prints.has(one)) prints.set(one, fingerprintOf(footageFiles(one.files)));
    const all = await Promise.all(prints.values());
    const same = loose.filter((_, i) => record.fingerprint === undefined || all[i] === record.fingerprint);
    const own =
      same.find(({ name }) => foldName(name) === foldName(record.name)) ?? (record.fingerprint ? same[0] : undefined);
    for (const file of own?.files ?? []) joined.add(file);
    clip.files = [...clip.files, ...(own?.files ?? [])];
  }
  const clips = found.clips.filter((clip) => !joined.has(clip.files[0]));
  return { clips, others: found.others.filter((file) => !joined.has(file)) };
}

/** Undefined for a damaged one, which says so when it is read. */
function describeProject(file: InputFile) {
  return ProjectFile.open(file)
    .then(({ clip, footage, projectName }) => ({ clip, footage, projectName }))
    .catch(() => undefined);
}

/** What a clip will be called, and what tells its footage from any other. */
export async function identify({ name, files }: FoundClip<InputFile>): Promise<{ name: string; fingerprint?: string }> {
  if (!isProjectFile(files[0]))
    return { name, fingerprint: await fingerprintOf(footageFiles(files)).catch(() => undefined) };
  const project = await describeProject(files[0]);
  const fingerprint = project && (project.clip.fingerprint ?? (await fingerprintOf(project.footage)));
  return { name: project?.projectName ?? name, fingerprint };
}
