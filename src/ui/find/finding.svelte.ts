import type { NamedBlob } from '../../base/files.ts';
import type { BaseParts } from '../editor/state/parts.ts';
import { toasts } from '../kit/toasts.svelte.ts';
import { attempt } from '../state/problems.ts';
import { Task } from '../state/task.svelte.ts';

/** The detector, and the search for every thing of some classes. */
export class PageFinding {
  /** For all but the search, which is a propagation. */
  readonly task = new Task();
  /** The id of the stored detector. */
  detector = $state<string>();
  classes = $state.raw(['person']);
  readonly #parts: BaseParts;

  constructor(parts: BaseParts) {
    this.#parts = parts;
  }

  get isBusy(): boolean {
    return this.task.running || this.#parts.propagation.task.running;
  }

  async lookForDetector(): Promise<void> {
    const models = await attempt(this.#parts.studio.listModels());
    this.detector = models?.find(({ role }) => role === 'detector')?.id;
  }

  /** Downloads it, if it is not there. → its id, unless that failed. */
  async getDetector(): Promise<string | undefined> {
    await this.lookForDetector();
    return (this.detector ??= (await this.task.run((job) => this.#parts.studio.downloadDetector(job)))?.id);
  }

  async choose(file: NamedBlob): Promise<void> {
    const model = await this.task.run((job) => this.#parts.studio.addModel(job, file));
    await this.lookForDetector();
    if (!model || model.role === 'detector') return;
    const title = `${file.path} is ${model.network}, not a detector`;
    toasts.show({ tone: 'info', title, advice: 'It is now among your models.' });
  }

  async findAndTrack(): Promise<void> {
    const { project, propagation } = this.#parts;
    const { classes } = this;
    const detector = await this.getDetector();
    if (!detector) return;
    const before = project.state.objects.length;
    const isFinished = await propagation.find({ detector, classes });
    if (!isFinished || project.state.objects.length > before) return;
    const title = `No ${before > 0 ? 'further ' : ''}${classes.join(' or ')} was found`;
    toasts.show({ tone: 'info', title, advice: 'The detector misses small things. Mark those with a click.' });
  }
}
