import type { AttributeValue } from '../../../base/attributes.ts';
import type { FrameRange } from '../../../base/geometry.ts';
import { Job } from '../../../base/job.ts';
import type { AttributeOwner, OwnedAttribute } from '../../../studio/attributes/contract.ts';
import type { BaseParts } from '../state/parts.ts';

/** What the form is open for: a new attribute, or one that is there. */
export interface Typing {
  object: AttributeOwner;
  present?: OwnedAttribute;
}

/** The attributes of the objects and the tags of the frames, and the one that is being typed. */
export class PageAttributes {
  all = $state.raw<OwnedAttribute[]>([]);
  typing = $state.raw<Typing>();
  readonly #parts: BaseParts;

  constructor(parts: BaseParts) {
    this.#parts = parts;
    // A run stores many times a second, and changes none of them.
    $effect(() => {
      if (!parts.propagation.task.running) void parts.connection.modified;
      void this.#refresh();
    });
  }

  /** The current object's, and then the tags. */
  get shown(): OwnedAttribute[] {
    const ofOwner = (owner?: AttributeOwner) => this.all.filter(({ object }) => object === owner);
    return [...ofOwner(this.#parts.objects.current?.id), ...ofOwner(null)];
  }

  add(object: AttributeOwner): void {
    this.#open({ object });
  }

  edit(present: OwnedAttribute): void {
    this.#open({ object: present.object, present });
  }

  set(object: AttributeOwner, name: string, value: AttributeValue, range?: FrameRange): Promise<void> {
    return this.#change(this.#parts.studio.setAttribute(new Job(), object, name, value, range));
  }

  remove(object: AttributeOwner, name: string, range?: FrameRange): Promise<void> {
    return this.#change(this.#parts.studio.removeAttribute(new Job(), object, name, range));
  }

  #open(typing: Typing): void {
    this.#parts.playhead.hold();
    this.#parts.layout.panelShown = true;
    this.typing = typing;
  }

  async #change(change: Promise<void>): Promise<void> {
    await this.#parts.saving.track(change);
    await this.#refresh();
  }

  async #refresh(): Promise<void> {
    // A project that was closed meanwhile has no answer, and needs none.
    const all = await this.#parts.studio.attributes(new Job()).catch(() => this.all);
    if (JSON.stringify(all) !== JSON.stringify(this.all)) this.all = all;
  }
}
