import type { FrameRange } from '../../../base/geometry.ts';
import type { Extent, Prompt } from '../../../engine/contract.ts';
import type { ObjectId } from '../../../masks/types.ts';
import type { Edit, InteractionState, ProjectSettings } from '../../../studio/contract.ts';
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

/** Sends the user's changes to the studio. */
export class Edits {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** On the current frame and object. */
  edit(edit: Edit): Promise<void> {
    const {
      studio,
      toolbox: { touchUp },
    } = this.#parts;
    return this.#mark((frame, object) => studio.edit(frame, object, edit, { touchUp }));
  }

  /** On the current frame and object. */
  prompt(prompt: Prompt): Promise<void> {
    const {
      studio,
      toolbox: { touchUp },
    } = this.#parts;
    return this.#mark((frame, object) => studio.prompt(frame, object, prompt, { touchUp }));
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

  endInteraction(): Promise<void> {
    return this.#send((studio) => studio.endInteraction());
  }

  saveReference(frame: number, object: ObjectId): Promise<void> {
    return this.#send((studio) => studio.saveReference(frame, [object]));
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
    return this.#parts.saving.track(change(this.#parts.studio));
  }

  #mark(change: (frame: number, object: ObjectId) => Promise<void>): Promise<void> {
    const { playhead, objects, saving } = this.#parts;
    playhead.hold();
    const { frame } = playhead;
    return saving.track(objects.forMarking().then((object) => (object ? change(frame, object) : undefined)));
  }
}
