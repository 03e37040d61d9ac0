import { InputError } from '../base/errors.ts';
import { rangesOf } from '../base/geometry.ts';
import { proxy, type Remote, transfer } from '../base/rpc.ts';
import { checkClasses } from '../detect/categories.ts';
import type { MaskState } from '../masks/types.ts';
import type { FrameSummary, OpenedProject, StudioApi } from '../studio/contract.ts';
import { jobOf, settingsIn, toNamedBlob } from './arguments.ts';
import { scriptAttribute } from './attributes.ts';
import { runBenchmark } from './benchmark.ts';
import type { ScriptProject } from './contract.ts';
import { scriptMending } from './mending.ts';
import { scriptReview } from './review.ts';

const MARKED: (MaskState | undefined)[] = ['reference', 'edited'];

/** The script's view of the project that `worker` has open. */
export function scriptProject(worker: Remote<StudioApi>, { id, footage }: OpenedProject): ScriptProject {
  let open = true;

  /** A closed project must not reach the one that was opened after it. */
  function studio(): Remote<StudioApi> {
    if (!open) throw new InputError(`The project ${footage.name} is closed.`);
    return worker;
  }

  function checked(frame: number): number {
    if (Number.isInteger(frame) && frame >= 0 && frame < footage.frameCount) return frame;
    throw new InputError(`${footage.name} has no frame ${frame}: its frames are 0 to ${footage.frameCount - 1}.`);
  }

  function listed(frames: number[]): number[] {
    if (Array.isArray(frames)) return [...frames];
    throw new InputError('Give the frames as a list of numbers.');
  }

  async function close(): Promise<void> {
    if (!open) return;
    open = false;
    await worker.closeProject();
  }

  return {
    footage,
    ...scriptReview(studio),
    ...scriptMending(studio),
    ...scriptAttribute(studio),
    async objects() {
      const { state, frames } = await studio().snapshot();
      return state.objects.map(({ id, name, colour, category, parent }) => {
        const marked = frames.filter(([, summary]) => MARKED.includes(summary[id]?.state));
        const approved = rangesOf(ascending(frames.filter(([, summary]) => summary[id]?.approved)));
        return { id, name, colour, category, parent, references: ascending(marked), approved };
      });
    },
    async labelledFrames() {
      const { frames } = await studio().snapshot();
      return ascending(frames.filter(([, summary]) => Object.keys(summary).length > 0));
    },
    settings: async () => (await studio().snapshot()).state.settings,
    configure: async (settings) => studio().updateSettings(settings),
    async loadModels(options) {
      const { backend, notes } = await studio().loadEngine(jobOf(options));
      return { ...backend, notes };
    },
    async importMasks(files, options) {
      const frame = checked(options?.frame ?? 0);
      const { firstNumber, masksAre, boxesAre, foldersAre, frameOf, range, replace } = options ?? {};
      const preview = await studio().previewImport(jobOf(options), Array.from(files, toNamedBlob), frame, {
        firstNumber,
        masksAre,
        boxesAre,
        foldersAre,
        frameOf,
      });
      return { ...preview, effect: await studio().applyImport(jobOf(options), { asReferences: true, range, replace }) };
    },
    addObject: async (id) => studio().addObject({ id }),
    updateObject: async (object, changes) => studio().updateObject(object, changes),
    async setSoftWidth(object, width) {
      const { band } = (await studio().snapshot()).state.objects.find(({ id }) => id === object) ?? {};
      await studio().updateObject(object, { band: { ...band, width } });
    },
    prompt: async (frame, object, prompt, options) => studio().prompt(checked(frame), object, prompt, options),
    approve: async (object, range) => studio().setApproval(object, range, true),
    unapprove: async (object, range) => studio().setApproval(object, range, false),
    unfinished: async (range) => studio().unfinished(range),
    async propagate(options = {}) {
      const { range, objects, lateObjects, everyFrame, signal } = options;
      const { finished } = await studio().propagate(jobOf(options), {
        direction: 'full',
        range,
        objects,
        lateObjects,
        everyFrame,
        cutsFirst: true,
      });
      if (!finished) throw signal?.reason ?? new Error('Propagation stopped before its last frame.');
    },
    shots: async (options) => studio().shots(jobOf(options)),
    addCuts: async (frames) => studio().setCuts(jobOf(), listed(frames), true),
    removeCuts: async (frames) => studio().setCuts(jobOf(), listed(frames), false),
    propose: async (object, frame, options) =>
      studio().propose(jobOf(options), object, checked(frame), { wholeShot: options?.wholeShot ?? true }),
    async acceptProposal(proposal) {
      if (!proposal) throw new InputError('There is no proposal to accept.');
      await studio().acceptProposal(jobOf(), proposal.object, proposal.frame);
    },
    markAbsentFromShots: async (object, frames) => studio().markAbsentFromShots(jobOf(), object, listed(frames)),
    async suggest(options = {}) {
      const { rule, count, maskWeight, smallestMask } = options;
      return studio().suggest(jobOf(options), { rule, count, maskWeight, smallestMask });
    },
    async findObjects(detector, options = {}) {
      const { mode, shortTerm, longTerm, every, leastScore } = options;
      return studio().findObjects(jobOf(options), detector, { mode, shortTerm, longTerm, every, leastScore });
    },
    async find(detector, classes, options = {}) {
      const find = { detector, classes: checkClasses(classes) };
      const { paused } = (await studio().snapshot()).state;
      const resume = JSON.stringify(paused?.find) === JSON.stringify(find);
      const { finished } = await studio().propagate(jobOf(options), { direction: 'full', find, resume });
      if (!finished) throw options.signal?.reason ?? new Error('The search stopped before its last frame.');
    },
    lookAlikes: async (object, frame, options) => studio().lookAlikes(jobOf(options), object, checked(frame)),
    addLookAlikes: async (object, frame, masks) => studio().addLookAlikes(object, checked(frame), masks),
    benchmark: async (options) => runBenchmark(jobOf(options), studio()),
    async qualities() {
      const { frames } = await studio().snapshot();
      const byObject = (summary: FrameSummary) => Object.entries(summary).map(([id, { quality }]) => [id, quality]);
      return Object.fromEntries(frames.map(([frame, summary]) => [frame, Object.fromEntries(byObject(summary))]));
    },
    labels: async (frame) => studio().labels(checked(frame)),
    mask: async (frame, object) => studio().mask(checked(frame), object),
    export: async (format, sink, options) =>
      studio().exportTo(jobOf(options), format, transfer(sink, [sink]), settingsIn(options)),
    exportFiles: async (format, write, options) =>
      studio().exportFiles(
        jobOf(options),
        format,
        proxy(async (file) => write(file)),
        settingsIn(options),
      ),
    exportPart: async (format, write, options) =>
      studio().exportPart(
        jobOf(options),
        format,
        proxy(async (file) => write(file)),
        settingsIn(options)!,
      ),
    close,
    async delete() {
      await close();
      await worker.deleteProject(id);
    },
  };
}

function ascending(frames: OpenedProject['frames']): number[] {
  return frames.map(([frame]) => frame).sort((a, b) => a - b);
}
