import { isAbort, MaskreelError, messageOf } from '../../base/errors.ts';
import type { InputFile } from '../../base/files.ts';
import type { Database } from '../../workspace/database.ts';
import { loadSource, saveSource } from '../../workspace/sources.ts';
import type { SourceState } from '../contract.ts';
import type { Events } from '../events.ts';

/** Footage this small is stored in a blink, so it is waited for. */
const SMALL_BYTES = 8 * 2 ** 20;

interface Copy {
  files: InputFile[];
  state: 'copying' | 'unsaved';
  stop: AbortController;
  ended?: Promise<void>;
}

/** Copies footage into the browser's storage in the background. A copy carries on after its project is closed. */
export class FootageCopies {
  readonly #database: Database;
  readonly #events: Events;
  readonly #enabled: boolean;
  readonly #onChange: (id: string) => void;
  /** Only footage that is not in storage, and so must be read from where the user has it. */
  readonly #copies = new Map<string, Copy>();

  constructor(database: Database, events: Events, enabled: boolean, onChange: (id: string) => void) {
    this.#database = database;
    this.#events = events;
    this.#enabled = enabled;
    this.#onChange = onChange;
  }

  /** Ask only about footage that is not missing. */
  stateOf(id: string): SourceState {
    return this.#copies.get(id)?.state ?? 'saved';
  }

  async filesOf(id: string): Promise<InputFile[] | undefined> {
    return this.#copies.get(id)?.files ?? loadSource(this.#database, id);
  }

  async begin(id: string, files: InputFile[]): Promise<void> {
    await this.forget(id);
    if (files.length === 0) return;
    const copy: Copy = { files, state: this.#enabled ? 'copying' : 'unsaved', stop: new AbortController() };
    this.#copies.set(id, copy);
    if (this.#enabled) copy.ended = this.#save(id, copy);
    if (files.reduce((sum, { size }) => sum + size, 0) <= SMALL_BYTES) await copy.ended;
  }

  async finished(id: string): Promise<void> {
    await this.#copies.get(id)?.ended;
  }

  async forget(id: string): Promise<void> {
    this.#copies.get(id)?.stop.abort();
    await this.finished(id);
    this.#copies.delete(id);
  }

  async #save(id: string, copy: Copy): Promise<void> {
    try {
      await saveSource(this.#database, id, copy.files, copy.stop.signal);
      this.#copies.delete(id);
    } catch (error) {
      copy.state = 'unsaved';
      if (copy.stop.signal.aborted && isAbort(error)) return;
      const full = error instanceof MaskreelError && error.code === 'quota';
      const message =
        `The footage could not be copied into the browser (${full ? 'its storage is full' : messageOf(error)}). ` +
        'You can keep working, and masks are still saved, but after a reload you will be asked for the footage again.';
      this.#events.emit({ kind: 'problem', code: full ? 'quota' : 'input', message });
    }
    this.#onChange(id);
  }
}
