import type { Remote } from '../../base/rpc.ts';
import type { BackendChoice, MemoryGauges } from '../../engine/contract.ts';
import type { EngineState, OpenedProject, SourceState, StudioApi, StudioEvent } from '../../studio/contract.ts';
import { connectStudio } from '../../workers/connect.ts';
import { Backups } from '../backups/backups.ts';
import { toasts } from '../kit/toasts.svelte.ts';
import { describeProblem } from './problems.ts';
import { Project } from './project.svelte.ts';
import { SilenceNotice } from './silence-notice.ts';

export type Studio = Remote<StudioApi>;

/** The page's end of the studio worker: turns its events into state. */
export class Connection {
  engine = $state.raw<EngineState>({ phase: 'idle' });
  memory = $state.raw<MemoryGauges>();
  project = $state.raw<Project>();
  /** When the open project last changed, in milliseconds since 1970. */
  modified = $state(0);
  readonly ready: Promise<Studio>;
  readonly backups: Backups;
  readonly #silence: SilenceNotice;
  /** Copying small footage can end before the reply that opens its project arrives. */
  #earlySource: SourceState | undefined;
  readonly #told = [] as string[];

  constructor(backend: BackendChoice) {
    this.ready = connectStudio({ backend, prefetch: true }, (event) => this.#receive(event));
    this.backups = new Backups(this.ready);
    this.#silence = new SilenceNotice(() => this.ready.then((studio) => studio.stopEngine()));
  }

  show(opened: OpenedProject | undefined): void {
    this.project = opened && new Project({ ...opened, source: this.#earlySource ?? opened.source });
    this.#earlySource = undefined;
    this.memory = undefined;
    this.modified = opened?.modified ?? 0;
    if (opened) this.backups.noteChange(opened.id, opened.modified);
  }

  #noteStored(id: string, modified: number): void {
    this.backups.noteChange(id, modified);
    if (id !== this.project?.id || modified === this.modified) return;
    this.modified = modified;
    toasts.moveOn();
  }

  #setEngine(state: EngineState): void {
    this.engine = state;
    for (const note of state.phase === 'ready' ? state.notes : []) {
      if (!this.#told.includes(note)) toasts.show({ tone: 'info', title: 'About the model', detail: note });
      this.#told.push(note);
    }
  }

  #receive(event: StudioEvent): void {
    if (event.kind === 'engine') this.#setEngine(event.state);
    else if (event.kind === 'memory') this.memory = event.gauges;
    else if (event.kind === 'project') this.project?.setState(event.state, event.objects);
    else if (event.kind === 'masks' || event.kind === 'staleness') this.project?.changeMasks(event);
    else if (event.kind === 'stored') this.#noteStored(event.id, event.modified);
    else if (event.kind === 'silence') this.#silence.set(event.worker, event.isSilent);
    else if (event.kind === 'problem') toasts.show(describeProblem(event.code, event.message));
    else if (this.project) this.project.source = event.state;
    else this.#earlySource = event.state;
  }
}
