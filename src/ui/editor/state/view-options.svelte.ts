import type { Point } from '../../../base/geometry.ts';
import type { ObjectId, ViewMode } from '../../../masks/types.ts';
import type { ViewStyle } from '../../../studio/contract.ts';
import type { Tone } from '../../../studio/viewing/tone.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import { pickFiles } from '../../state/files.ts';
import { attempt } from '../../state/problems.ts';
import type { Project } from '../../state/project.svelte.ts';
import { CutOutLook } from './cut-out-look.svelte.ts';
import type { StoredSettings } from './stored-settings.svelte.ts';

export const VIEW_MODES: Record<ViewMode, { label: string; hint: string; hasTargets?: boolean }> = {
  davis: { label: 'Overlay', hint: 'Each object in its colour, as in DAVIS' },
  fade: { label: 'Fade', hint: 'The same, with the background dimmed' },
  light: { label: 'Light', hint: 'A faint tint' },
  outline: { label: 'Outline', hint: 'Edges only' },
  popup: { label: 'Popup', hint: 'Targets in colour, the rest in grey', hasTargets: true },
  layered: { label: 'Layered', hint: 'A picture of yours behind the targets', hasTargets: true },
  matte: { label: 'Matte', hint: 'Targets in white on black', hasTargets: true },
  cutout: { label: 'Cut-out', hint: 'Targets on transparency, or a new background', hasTargets: true },
  privacy: { label: 'Privacy', hint: 'Targets blurred or covered', hasTargets: true },
};

const PLAIN_TONE: Tone = { brightness: 1, contrast: 1, gamma: 1 };

/** How the masks are shown. None of it changes them. */
export class ViewOptions {
  mode = $state<ViewMode>('davis');
  opacity = $state(0.5);
  masksShown = $state(true);
  magnifier = $state(false);
  /** Whether a view that tints the masks draws their edges too. */
  outlines = $state(true);
  onionSkin = $state(false);
  tone = $state({ ...PLAIN_TONE });
  readonly look: CutOutLook;
  readonly #settings: StoredSettings;
  readonly #studio: Studio;
  readonly #project: Project;

  constructor(studio: Studio, project: Project, settings: StoredSettings) {
    this.look = new CutOutLook(settings);
    this.#settings = settings;
    this.#studio = studio;
    this.#project = project;
  }

  /** The file name of the `layered` view's picture. */
  get layer(): string | undefined {
    return this.#project.state.layer;
  }

  get hasTargets(): boolean {
    return VIEW_MODES[this.mode].hasTargets === true;
  }

  get tints(): boolean {
    return !this.hasTargets && this.mode !== 'outline';
  }

  get isOutlined(): boolean {
    return this.masksShown && (this.tints ? this.outlines : this.mode === 'outline');
  }

  get isToned(): boolean {
    return Object.values(this.tone).some((factor) => factor !== 1);
  }

  get showsAlpha(): boolean {
    return this.mode === 'matte' || this.mode === 'cutout';
  }

  /** What to ask the studio for; undefined for the bare frame. */
  get request(): ViewStyle | undefined {
    if (!this.masksShown) return undefined;
    const { objects, settings } = this.#project.state;
    const targets = objects.filter(({ id, hidden }) => !hidden && this.isTarget(id)).map(({ id }) => id);
    const { matting, background, redaction, redact } = this.look;
    // The stage draws outlines itself, finer than the picture's pixels.
    const view = { mode: this.mode, opacity: this.mode === 'outline' ? 0 : this.opacity, targets };
    return this.showsAlpha ? { ...view, edges: settings.edges, matting, background } : { ...view, redaction, redact };
  }

  resetTone(): void {
    this.tone = { ...PLAIN_TONE };
  }

  choose(mode: ViewMode): void {
    this.mode = mode;
    this.masksShown = true;
  }

  cycle(direction: 1 | -1): void {
    const modes = Object.keys(VIEW_MODES) as ViewMode[];
    this.choose(modes.at((modes.indexOf(this.mode) + direction) % modes.length)!);
  }

  /** Objects are targets unless they are listed, so that a new one shows at once. */
  isTarget(id: ObjectId): boolean {
    return !this.#settings.now.notTargets?.includes(id);
  }

  toggleTarget(id: ObjectId): void {
    const { notTargets = [] } = this.#settings.now;
    this.#settings.change({
      notTargets: this.isTarget(id) ? [...notTargets, id] : notTargets.filter((other) => other !== id),
    });
  }

  async toggleTargetAt(frame: number, at: Point): Promise<void> {
    const { width, height } = this.#project.footage;
    if (!this.hasTargets || at.x < 0 || at.y < 0 || at.x >= width || at.y >= height) return;
    const id = await attempt(this.#studio.objectAt(frame, at));
    if (id) this.toggleTarget(id);
  }

  async pickLayer(): Promise<void> {
    const [picture] = await pickFiles({ multiple: false, accept: 'image/*' });
    if (picture) await attempt(this.#studio.setLayer(picture));
  }

  async removeLayer(): Promise<void> {
    await attempt(this.#studio.setLayer(undefined));
  }
}
