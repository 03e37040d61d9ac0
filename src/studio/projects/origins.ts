/** What a new project can be made from. */
import { InputError } from '../../base/errors.ts';
import { isPictureName, isVideoName } from '../../base/file-kinds.ts';
import { baseName, type InputFile, type NamedBlob, toInputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import type { MaskImport } from '../../formats/contract.ts';
import { readMasks } from '../../formats/index.ts';
import { splitXMemWorkspace } from '../../formats/xmem.ts';
import { expandZips } from '../../formats/files/zip.ts';
import { findFootage, reopenFootage } from '../../media/open.ts';
import type { ClipRecord } from '../../workspace/records.ts';
import { doubtOf, misfitOf } from './fingerprint.ts';
import { StudioFootage } from './footage.ts';
import { importMasks } from '../editing/imports.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import type { StoredModels } from '../tracking/stored-models.ts';
import { isProjectFile, ProjectFile } from '../project-file/read.ts';

export interface Origin {
  clip: StudioFootage;
  /** The fingerprint of the footage that the masks were made on, where that is known. */
  fingerprint?: string;
  /** Puts in whatever came with the footage, and returns what the user should be told of it. */
  fill?(masks: MaskStore): Promise<string[]>;
}

/** `frameCount` is given for the files of a project that exists. */
export async function openClip(job: Job, files: InputFile[], frameCount?: number): Promise<StudioFootage> {
  return new StudioFootage(
    await (frameCount === undefined ? findFootage(job, files) : reopenFootage(job, files, frameCount)),
  );
}

/** `frameCount` is given if the files are to be the footage of masks that exist, which a stack may be in several ways. */
export function originOfFiles(
  job: Job,
  dropped: NamedBlob[],
  models: StoredModels,
  frameCount?: number,
): Promise<Origin> {
  return originOfInputs(job, dropped.map(toInputFile), models, frameCount);
}

export async function originOfInputs(
  job: Job,
  inputs: InputFile[],
  models: StoredModels,
  frameCount?: number,
): Promise<Origin> {
  if (inputs.length === 0) throw new InputError('No file was given. Choose a video, frames or a project file.');
  const packed = inputs.find(isProjectFile);
  const files = await expandZips(inputs.filter((file) => file !== packed));
  const project = packed ? await ProjectFile.open(packed) : await ProjectFile.find(baseName(inputs[0].path), files);
  if (project) {
    const { footage, clip: record } = project;
    const { clip, notices } =
      footage.length > 0
        ? { clip: await openClip(job, footage, record.frameCount), notices: [] }
        : await footageBeside(job, files, record);
    const fill = ({ store }: MaskStore) => project.restore(job, store, models).then(() => notices);
    return { clip, fingerprint: record.fingerprint, fill };
  }

  const workspace = splitXMemWorkspace(files);
  const clip = new StudioFootage(await findFootage(job, workspace?.frames ?? files, frameCount));
  if (!workspace?.masks.length) return { clip };
  return {
    clip,
    fill: async (masks) => begin(job, masks, await readMasks(job, workspace.masks, clip.layout, { defaultFrame: 0 })),
  };
}

/**
 * The footage that came beside a project file which holds none. Other footage than its own is left out, and the
 * project opens without.
 */
async function footageBeside(
  job: Job,
  files: InputFile[],
  wanted: ClipRecord,
): Promise<{ clip: StudioFootage; notices: string[] }> {
  const missing = new StudioFootage({ missing: wanted });
  if (!files.some(({ path }) => isVideoName(path) || isPictureName(path))) return { clip: missing, notices: [] };
  const clip = new StudioFootage(await findFootage(job, files, wanted.frameCount));
  const problem = misfitOf(clip.files[0].path, clip.record, wanted) ?? (await doubtOf(clip.files, wanted));
  if (!problem) return { clip, notices: [] };
  clip.close();
  return { clip: missing, notices: [`${problem} It was left out.`] };
}

export async function originOfSample(job: Job): Promise<Origin> {
  const { drawSample } = await import('../../media/sample.ts');
  const { footage, labels, objects } = await drawSample();
  const found: MaskImport = {
    objects: objects.map((object) => ({ ...object, sourceColour: object.colour, frames: [0] })),
    frames: [0],
    notes: [],
    labels: () => Promise.resolve(labels),
  };
  return { clip: await openClip(job, footage.map(toInputFile)), fill: (masks) => begin(job, masks, found) };
}

/** Where the files name no references, every mask is one. */
export async function begin(job: Job, masks: MaskStore, found: MaskImport): Promise<string[]> {
  const references = found.references?.length ? found.references : found.frames;
  await masks.store.change(undefined, async (draft) => {
    await importMasks(job, masks, draft, found, { references });
    // A workspace's other masks are another tracker's, which the first run replaces.
    if (references.length < found.frames.length) draft.project.trackedWith = { settings: 'XMem++', since: 0 };
  });
  return found.notes;
}
