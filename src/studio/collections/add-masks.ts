/** Masks for many clips at once. */
import { InputError, MaskreelError, messageOf } from '../../base/errors.ts';
import { type InputFile, type NamedBlob, toInputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { findClass, freeShade, type ObjectClass } from '../../formats/datasets/classes.ts';
import { readDescription } from '../../formats/datasets/description.ts';
import { expandZips } from '../../formats/files/zip.ts';
import { listSome } from '../../formats/reading/wording.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Tick } from '../../workspace/records.ts';
import { matchObjects } from '../editing/import-targets.ts';
import { importMasks } from '../editing/imports.ts';
import { readClipMasks } from '../editing/pending-import.ts';
import type { OpenProject } from '../open-project.ts';
import type { Collections } from './collections.ts';
import type { MasksReport } from './contract.ts';
import { shareOf } from './job-share.ts';
import { groupNotes } from './notes.ts';
import { mayBeMask, shareOut } from './share-masks.ts';
import { addUndoStep } from './undo.ts';

export async function addMasks(
  job: Job,
  collections: Collections,
  id: string,
  dropped: NamedBlob[],
): Promise<MasksReport> {
  const files = await expandZips(dropped.map(toInputFile));
  const { shares, used } = await shareOut(collections, id, files);
  const { classes, clips } = await collections.view(id);
  if (shares.length === 0) {
    const example = clips[0]?.name ?? 'clip';
    const given = listSome(dropped.map(({ path }) => path)) || 'these files';
    throw new InputError(`Nothing in ${given} is named after a clip, as ${example}.png or ${example}/ would be.`);
  }
  const description = await readDescription(files.filter((file) => !used.has(file)));
  const report: MasksReport = { imported: [], failed: [], notes: [] };
  const said: { name: string; note: string }[] = [];
  const steps: Record<string, Tick> = {};
  try {
    for (const [done, { clip, files }] of shares.entries()) {
      const { name } = clip;
      job.signal.throwIfAborted();
      const part = shareOf(job, { stage: 'Importing masks', done, total: shares.length }, 0);
      const categories = description.clips.get(name)?.categories;
      try {
        const { step, notes } = await collections.library.borrow(clip.id, (project) =>
          importInto(part, project, files(), classes, categories),
        );
        said.push(...notes.map((note) => ({ name, note })));
        if (step === undefined) {
          said.push({ name, note: 'Nothing changed, as it had these masks already.' });
        } else {
          steps[clip.id] = step;
          report.imported.push(name);
        }
      } catch (error) {
        if (!(error instanceof MaskreelError && ['input', 'locked'].includes(error.code))) throw error;
        report.failed.push({ name, problem: messageOf(error) });
      }
    }
  } finally {
    // What was imported before a stop can be undone too.
    if (report.imported.length > 0) {
      await collections.store.update(id, (record) => {
        addUndoStep(record, { name: 'Import masks', steps });
        for (const link of record.clips) if (link.id in steps) delete link.problem;
      });
    }
  }
  const spare = files.filter((file) => !used.has(file) && mayBeMask(file)).map(({ path }) => path);
  const left = spare.length > 0 ? [`Left out, as they are named after no one clip: ${listSome(spare)}.`] : [];
  return { ...report, notes: [...left, ...groupNotes(said)] };
}

async function importInto(
  job: Job,
  project: OpenProject,
  files: InputFile[],
  classes: ObjectClass[],
  categories: Record<ObjectId, string | undefined> = {},
): Promise<{ step?: Tick; notes: string[] }> {
  const { store, masks, clip } = project;
  const read = await readClipMasks(job, files, clip, { defaultFrame: 0 });
  try {
    const others = [...store.project.objects];
    const objects = read.objects.map((object) => {
      const category = object.category ?? categories[object.id];
      const listed = findClass(classes, category);
      const own = listed
        ? { ...object, category: listed.name, colour: freeShade(listed.colour, others) }
        : { ...object, category };
      others.push({ ...own, hidden: false, locked: false });
      return own;
    });
    // The collection has the list of classes, so its clips keep none.
    const found = { ...read, objects, classes: undefined };
    const mapping = matchObjects(objects, store.project.objects);
    const plan = { mapping, references: found.frames };
    const step = await project.changeMasks(() =>
      store.change({ name: 'Import masks', frame: found.frames[0] }, async (draft) => {
        await importMasks(job, masks, draft, found, plan);
      }),
    );
    const moved = objects
      .filter(({ id }) => mapping[id] !== id)
      .map(({ id }) => `Object ${id} came in as ${mapping[id]}, by its name and class.`);
    return { step, notes: [...found.notes, ...moved] };
  } finally {
    read.close();
  }
}
