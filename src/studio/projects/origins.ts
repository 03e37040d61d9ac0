/** What a new project can be made from. */
import { InputError } from '../../base/errors.ts';
import { baseName, extensionOf, type InputFile, type NamedBlob, toInputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import type { MaskImport } from '../../formats/contract.ts';
import { readMasks } from '../../formats/index.ts';
import { splitXMemWorkspace } from '../../formats/xmem.ts';
import { expandZips, readZip } from '../../formats/files/zip.ts';
import { findFootage, reopenFootage } from '../../media/open.ts';
import { StudioFootage } from './footage.ts';
import { importMasks } from '../editing/imports.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import type { StoredModels } from '../tracking/stored-models.ts';
import { damaged, MANIFEST_PATH, PROJECT_EXTENSION } from '../project-file/manifest.ts';
import { ProjectFile } from '../project-file/read.ts';

export interface Origin {
  clip: StudioFootage;
  /** Puts in whatever came with the footage, and returns what the user should be told of it. */
  fill?(masks: MaskStore): Promise<string[]>;
}

/** `frameCount` is given for the files of a project that exists. */
export async function openClip(job: Job, files: InputFile[], frameCount?: number): Promise<StudioFootage> {
  return new StudioFootage(
    await (frameCount === undefined ? findFootage(job, files) : reopenFootage(job, files, frameCount)),
  );
}

export function originOfFiles(job: Job, dropped: NamedBlob[], models: StoredModels): Promise<Origin> {
  return originOfInputs(job, dropped.map(toInputFile), models);
}

export async function originOfInputs(job: Job, inputs: InputFile[], models: StoredModels): Promise<Origin> {
  if (inputs.length === 0) throw new InputError('No file was given. Choose a video, frames or a project file.');
  const packed = inputs.find(({ path }) => extensionOf(path) === PROJECT_EXTENSION);
  const files = packed ? await readZip(packed) : await expandZips(inputs);
  const project = await ProjectFile.find(baseName((packed ?? inputs[0]).path), files);
  if (project) {
    const { footage } = project;
    const clip =
      footage.length > 0
        ? await openClip(job, footage, project.clip.frameCount)
        : new StudioFootage({ missing: project.clip });
    return { clip, fill: ({ store }) => project.restore(job, store, models).then(() => []) };
  }
  if (packed) throw damaged(baseName(packed.path), `${MANIFEST_PATH} is missing`);

  const workspace = splitXMemWorkspace(files);
  const clip = await openClip(job, workspace?.frames ?? files);
  if (!workspace?.masks.length) return { clip };
  return {
    clip,
    fill: async (masks) => begin(job, masks, await readMasks(job, workspace.masks, clip.layout, { defaultFrame: 0 })),
  };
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
