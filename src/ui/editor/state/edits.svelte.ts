import type { FrameRange, Point } from '../../../base/geometry.ts';
import { Job } from '../../../base/job.ts';
import { SerialQueue } from '../../../base/serial-queue.ts';
import type { ClickSettings, Extent, Prompt } from '../../../engine/contract.ts';
import type { ObjectId } from '../../../masks/types.ts';
import { EXTENTS } from '../../../networks/contract.ts';
import type { Edit, EditOptions, InteractionState, ProjectSettings } from '../../../studio/contract.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import type { Project } from '../../state/project.svelte.ts';
import type { Objects } from './objects.svelte.ts';
import type { Playhead } from './playhead.svelte.ts';
import type { Saving } from './saving.svelte.ts';
import type { Toolbox } from './toolbox.svelte.ts';

interface Parts {
  studio: Studio;
  project: Project;
  saving: Saving;
  objects: Objects;
  playhead: Playhead;
  toolbox: Toolbox;
}

/** A mark that the studio has yet to store. Its object is known once the actions before it have been sent. */
interface Pending {
  frame: number;
  object?: ObjectId;
}

/** Sends the user's changes to the studio, in the order in which they were made. */
export class Edits {
  readonly #parts: Parts;
  readonly #turns = new SerialQueue();
  #marks = $state.raw<Pending[]>([]);
  /** The calls that wait for the click model. */
  #asked = $state.raw<Promise<unknown>[]>([]);
  #stop = new AbortController();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Whether any mark is on its way. */
  get isMarking(): boolean {
    return this.#marks.length > 0;
  }

  /** Whether one is on the current frame and object, so that the mask in view is not the one that a key acts on. */
  get isMarkingHere(): boolean {
    const { playhead, objects } = this.#parts;
    const id = objects.current?.id;
    return this.#marks.some(({ frame, object = id }) => frame === playhead.frame && object === id);
  }

  /** Whether the click model owes an answer. */
  get isAsking(): boolean {
    return this.#asked.length > 0;
  }

  /** For an action that reads or changes which object is chosen. Later actions wait until it is done. */
  inTurn<T>(action: () => T | Promise<T>): Promise<T> {
    return this.#turns.run(action);
  }

  /** Makes a call once the earlier ones have been made. The studio keeps their order, so none waits for an answer. */
  async post<T>(call: () => Promise<T>): Promise<T> {
    return (await this.inTurn(() => ({ answer: call() }))).answer;
  }

  /** On the current object. */
  edit(edit: Edit, frame = this.#parts.playhead.frame): Promise<void> {
    return this.#mark(frame, (object, options) => this.#parts.studio.edit(frame, object, edit, options));
  }

  /** On the current frame and object. */
  moveEdge(loop: Point[]): Promise<void> {
    const { studio, playhead } = this.#parts;
    const { frame } = playhead;
    return this.#mark(frame, (object, options) => studio.moveEdge(frame, object, loop, options));
  }

  /** On the current object. */
  prompt(prompt: Prompt, frame = this.#parts.playhead.frame): Promise<void> {
    const { studio } = this.#parts;
    return this.#ask((job) =>
      this.#mark(frame, (object, options) => studio.prompt(frame, object, prompt, options, job)),
    );
  }

  /** Drops the prompts that are waiting or being answered. An object made for them goes before anything else is marked. */
  cancelPrompts(): void {
    const asked = this.#asked;
    this.#stop.abort();
    this.#stop = new AbortController();
    void this.inTurn(() => Promise.allSettled(asked));
  }

  /** The one in progress, if it is on the current frame and object. */
  get interaction(): InteractionState | undefined {
    const { project, playhead, objects } = this.#parts;
    const { interaction } = project.state;
    return interaction?.frame === playhead.frame && interaction.object === objects.current?.id
      ? interaction
      : undefined;
  }

  /** Has the last prompt answered in another way. */
  reread(changes: { extent: Extent } | { take: true } | { add: true }): Promise<void> {
    return this.prompt({ ...this.interaction!.prompts.at(-1)!, ...changes });
  }

  /** Goes on to the next extent, once the click before it has been answered. */
  async nextExtent(): Promise<void> {
    const { project, playhead } = this.#parts;
    const { frame } = playhead;
    const { touchUp } = this.#parts.toolbox;
    const earlier = this.#asked;
    await this.#ask(async (job) => {
      void this.inTurn(() => Promise.allSettled(earlier));
      await this.#send(async (studio) => {
        const { interaction } = project.state;
        if (interaction?.frame !== frame || !interaction.extent) return;
        const extent = EXTENTS[(EXTENTS.indexOf(interaction.extent) + 1) % EXTENTS.length];
        const prompt = { ...interaction.prompts.at(-1)!, extent };
        await studio.prompt(frame, interaction.object, prompt, { touchUp }, job);
      });
    });
  }

  /** The clicks in view are answered again. */
  async updateClicks(clicks: Partial<ClickSettings>): Promise<void> {
    const { touchUp } = this.#parts.toolbox;
    const updated = this.updateSettings({ clicks });
    if (this.interaction || this.isMarkingHere)
      await this.#ask((job) => this.#send((studio) => studio.answerAgain(job, { touchUp })));
    await updated;
  }

  endInteraction(): Promise<void> {
    return this.#send((studio) => studio.endInteraction());
  }

  /** Of the current object, unless another is given. */
  saveReference(frame: number, object?: ObjectId): Promise<void> {
    return this.#send((studio) => studio.saveReference(frame, [object ?? this.#parts.objects.current!.id]));
  }

  removeReference(frame: number, object: ObjectId): Promise<void> {
    return this.#send((studio) => studio.removeReference(frame, [object]));
  }

  /** What approval acts on: the chosen range, or else the current frame. */
  get approvalRange(): FrameRange {
    const { range, frame } = this.#parts.playhead;
    return range ?? { first: frame, last: frame };
  }

  /** Approves the object's masks there, or takes that back if they all are approved. */
  toggleApproval(object: ObjectId): Promise<void> {
    const range = this.approvalRange;
    const approves = this.#parts.project.masks.approvalWithin(range, object) !== 'approved';
    return this.#send((studio) => studio.setApproval(object, range, approves));
  }

  async updateSettings(changes: Partial<ProjectSettings>): Promise<void> {
    await this.#send((studio) => studio.updateSettings(changes));
  }

  rename(name: string): Promise<void> {
    return this.#send((studio) => studio.renameProject(this.#parts.project.id, name));
  }

  async undo(): Promise<void> {
    this.#reveal(await this.#send((studio) => studio.undo()));
  }

  async redo(): Promise<void> {
    this.#reveal(await this.#send((studio) => studio.redo()));
  }

  #reveal(step: { frame?: number } | undefined): void {
    if (step?.frame !== undefined) this.#parts.playhead.goTo(step.frame);
  }

  #send<T>(change: (studio: Studio) => Promise<T>): Promise<T | undefined> {
    return this.#parts.saving.track(this.post(() => change(this.#parts.studio)));
  }

  async #ask(call: (job: Job) => Promise<unknown>): Promise<void> {
    const asked = call(new Job(this.#stop.signal));
    this.#asked = [...this.#asked, asked];
    await asked;
    this.#asked = this.#asked.filter((other) => other !== asked);
  }

  async #mark(frame: number, change: (object: ObjectId, options: EditOptions) => Promise<void>): Promise<void> {
    const { playhead, objects, saving, toolbox } = this.#parts;
    const { touchUp } = toolbox;
    const mark: Pending = { frame };
    playhead.hold();
    this.#marks = [...this.#marks, mark];
    const posted = this.inTurn(async () => {
      mark.object = await objects.forMarking();
      return { answer: mark.object ? change(mark.object, { touchUp }) : undefined };
    });
    await saving.track(posted.then(({ answer }) => answer));
    this.#marks = this.#marks.filter((other) => other !== mark);
  }
}
