import { messageOf } from '../../base/errors.ts';
import { Job } from '../../base/job.ts';
import type { Remote } from '../../base/rpc.ts';
import { safeFileName } from '../../formats/files/names.ts';
import type { StudioApi } from '../../studio/contract.ts';
import { toasts } from '../kit/toasts.svelte.ts';
import { attempt } from '../state/problems.ts';
import { Task } from '../state/task.svelte.ts';
import { openDownload, saveTo } from '../transfer/save-target.ts';
import { askToWrite, chooseFile, mayWrite } from './disk.ts';
import { type BackupRecord, changeRecord, loadRecord } from './records.ts';
import { timeStamp } from './time-stamp.ts';

/** A tied file is written this long after a change, so that a burst of changes is one write. */
const DELAY_MS = 2000;
/** And it rests this many times as long as the last write took, so that a long clip is not slowed. */
const REST = 10;
const RETRY_MS = 30_000;

/** One project's backups: downloads that the user asks for, and the file on disk that it may be tied to. */
export class ProjectBackup {
  readonly downloading = new Task();
  record = $state.raw<BackupRecord>({});
  /** Why the tied file is not being written. After a reload the browser may want the user's leave again. */
  trouble = $state.raw<{ needsLeave: true } | { failure: string }>();
  readonly #id: string;
  readonly #studio: Promise<Remote<StudioApi>>;
  #modified = $state(0);
  #timer: ReturnType<typeof setTimeout> | undefined;
  #writing: Promise<void> | undefined;
  #pause = DELAY_MS;

  constructor(id: string, studio: Promise<Remote<StudioApi>>) {
    this.#id = id;
    this.#studio = studio;
    void this.refresh();
  }

  /** Whether the latest backup holds every change. */
  get isCurrent(): boolean {
    return this.record.last !== undefined && this.record.last.modified >= this.#modified;
  }

  /** Whether the latest backup is of no use without the original footage. */
  get lacksFootage(): boolean {
    const { last, tie } = this.record;
    return last !== undefined && !(last.hasFootage ?? !tie);
  }

  /** Whether the tied file lacks a change. */
  get isBehind(): boolean {
    return this.record.tie !== undefined && (this.record.tie.modified ?? -1) < this.#modified;
  }

  noteChange(modified: number): void {
    this.#modified = Math.max(this.#modified, modified);
    this.#schedule();
  }

  /** Takes in what other tabs have done. */
  async refresh(): Promise<void> {
    this.record = await loadRecord(this.#id).catch(() => this.record);
    const { tie } = this.record;
    if (tie && !(await mayWrite(tie.file))) this.trouble = { needsLeave: true };
    this.#schedule();
  }

  /** Each download has a name of its own, so one that is cut short harms no earlier one. */
  async download(project: string): Promise<void> {
    const name = `${safeFileName(project)} ${timeStamp()}.maskreel`;
    await this.downloading.run(async (job) => {
      const studio = await this.#studio;
      const target = await openDownload(name);
      const report = await saveTo(job, target, (sink) => studio.backUpProject(job, this.#id, sink, true));
      await this.noteBackup(report.modified, report.hasFootage);
      const detail = report.hasFootage ? undefined : 'The footage is not in this browser, so keep its original too.';
      toasts.show({ tone: detail ? 'warning' : 'success', title: `Backed up as ${name}`, detail });
    });
  }

  /** Notes that a project file holds the project as it was at `modified`, by default as it is. */
  async noteBackup(modified = this.#modified, hasFootage = true): Promise<void> {
    const noted = (record: BackupRecord) => ({ ...record, last: { time: Date.now(), modified, hasFootage } });
    // With storage full, the backup is made all the same.
    await this.#change(noted).catch(() => (this.record = noted(this.record)));
  }

  /** Call it straight from a click. */
  async tie(project: string): Promise<void> {
    const tie = await attempt(chooseFile(project));
    if (!tie) return;
    await this.#writing;
    await attempt(this.#change((record) => ({ ...record, tie })));
    await this.#write();
    if (this.trouble) return;
    toasts.show({
      tone: 'success',
      title: `Backing up to ${tie.folder}/${tie.file.name}`,
      detail: 'It is kept up to date as you work. It holds no footage, so keep the original of that.',
    });
  }

  /** The file stays on disk. */
  async untie(): Promise<void> {
    await this.#writing;
    await attempt(this.#change(({ last }) => ({ last })));
    this.trouble = undefined;
  }

  /** Forgets the backups of a project that was deleted. Its files stay on disk. */
  forget(): Promise<void> {
    return this.#change(() => ({}));
  }

  /** Writes the tied file now, with the user's leave if that is needed. Call it straight from a click. */
  async resume(): Promise<void> {
    const { tie } = this.record;
    if (tie && (await attempt(askToWrite(tie.file)))) await this.#write();
  }

  #schedule(): void {
    const waitsForLeave = this.trouble !== undefined && 'needsLeave' in this.trouble;
    if (!this.isBehind || waitsForLeave || this.#timer !== undefined || this.#writing) return;
    this.#timer = setTimeout(() => void this.#write(), this.#pause);
  }

  #write(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    return (this.#writing ??= this.#writeTied()
      .catch((error: unknown) => this.#fail(error))
      .finally(() => {
        this.#writing = undefined;
        this.#schedule();
      }));
  }

  async #writeTied(): Promise<void> {
    const { tie } = (this.record = await loadRecord(this.#id));
    if (!tie) return;
    if (!(await mayWrite(tie.file))) return void (this.trouble = { needsLeave: true });
    const began = performance.now();
    // The browser writes to a swap file, which replaces the backup only when the stream is closed.
    const writable = await tie.file.createWritable();
    const job = new Job();
    const target = { name: tie.file.name, writable, finish: async () => {}, discard: async () => {} };
    const studio = await this.#studio;
    const { modified } = await saveTo(job, target, (sink) => studio.backUpProject(job, this.#id, sink, false));
    await this.#change((record) => ({
      last: { time: Date.now(), modified, hasFootage: false },
      tie: record.tie && { ...record.tie, modified },
    }));
    this.trouble = undefined;
    this.#pause = Math.max(DELAY_MS, REST * (performance.now() - began));
  }

  #fail(error: unknown): void {
    const isGone = error instanceof Error && error.name === 'NotFoundError';
    const failure = isGone ? 'Its folder is no longer there.' : messageOf(error);
    if (!this.trouble || 'needsLeave' in this.trouble) {
      toasts.show({
        tone: 'warning',
        title: `The backup ${this.record.tie?.file.name} could not be written`,
        detail: failure,
        advice: 'Your work is still saved in this browser. Maskreel keeps trying.',
        stays: true,
      });
    }
    this.trouble = { failure };
    this.#pause = RETRY_MS;
  }

  async #change(change: (record: BackupRecord) => BackupRecord): Promise<void> {
    this.record = await changeRecord(this.#id, change);
  }
}
