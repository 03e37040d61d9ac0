/** Uses the editor as a person would, for the browser tests, the benchmark and the guide's pictures. */
import { readFile } from 'node:fs/promises';
import { expect, type Locator, type Page } from '@playwright/test';
import { unzipSync } from 'fflate';
import type { Point, Size } from '../../src/base/geometry.ts';
import { decodeIndexedPng } from '../../src/masks/png.ts';
import type { LabelMap } from '../../src/masks/types.ts';

type Files = string | string[] | { name: string; mimeType: string; buffer: Buffer }[];
type MouseButton = 'left' | 'right' | 'middle';

const patiently = expect.configure({ timeout: 280_000 });

/** For tests of what needs no model: the model's files never arrive, which also leaves the processor free. */
export async function withholdModel(page: Page): Promise<void> {
  await page.context().route('**/models/*', () => {});
  // Without a graphics card, the spinner that then never stops is dear to draw.
  await page.emulateMedia({ reducedMotion: 'reduce' });
}

export class EditorPage {
  readonly page: Page;
  readonly stage: Locator;
  readonly #source: Size;

  /** Points are given in the pixels of footage of this size. */
  constructor(page: Page, source: Size) {
    this.page = page;
    this.stage = page.getByRole('group', { name: 'Picture', exact: true });
    this.#source = source;
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole('button', { name, exact: true });
  }

  /** An object's row, whose text is its name and its state on the current frame. */
  object(name: string): Locator {
    return this.page.getByRole('region', { name: 'Objects' }).getByRole('listitem').filter({ hasText: name });
  }

  get frameNumber(): Locator {
    return this.page.getByRole('spinbutton', { name: 'Frame number' });
  }

  async choose(button: string, files: Files): Promise<void> {
    const chooser = this.page.waitForEvent('filechooser');
    await this.button(button).click();
    await (await chooser).setFiles(files);
  }

  /** From the home screen. */
  async open(files: Files): Promise<void> {
    await this.choose('Choose files', files);
    await this.settled();
  }

  /** Drops files on the window, as from a file manager. */
  async drop(files: { name: string; buffer: Buffer }[]): Promise<void> {
    const dataTransfer = await this.page.evaluateHandle(
      (dropped) => {
        const transfer = new DataTransfer();
        for (const { name, bytes } of dropped) transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      },
      files.map(({ name, buffer }) => ({ name, bytes: [...buffer] })),
    );
    await this.page.dispatchEvent('body', 'drop', { dataTransfer });
  }

  /** Waits until every change is stored, and the picture is the current frame's. */
  async settled(): Promise<void> {
    await patiently(this.page.getByRole('status', { name: 'Saving' })).toHaveText('Saved');
    await patiently(this.stage).toHaveAttribute('aria-busy', 'false');
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.settled();
    }
  }

  async goTo(frame: number): Promise<void> {
    await this.frameNumber.fill(String(frame));
    await this.press('Enter');
  }

  async onScreen({ x, y }: Point): Promise<Point> {
    const box = (await this.stage.locator('.ground').first().boundingBox())!;
    return { x: box.x + (x * box.width) / this.#source.width, y: box.y + (y * box.height) / this.#source.height };
  }

  click(at: Point, button: MouseButton = 'left'): Promise<void> {
    return this.drag([at], button);
  }

  async drag(points: Point[], button: MouseButton = 'left'): Promise<void> {
    const [first, ...rest] = await Promise.all(points.map((point) => this.onScreen(point)));
    await this.page.mouse.move(first.x, first.y);
    await this.page.mouse.down({ button });
    for (const { x, y } of rest) await this.page.mouse.move(x, y, { steps: 3 });
    await this.page.mouse.up({ button });
    await this.settled();
  }

  /** The RGBA that the stage shows at a point. The whole picture must be in view. */
  colourAt({ x, y }: Point): Promise<number[]> {
    const share = { x: x / this.#source.width, y: y / this.#source.height };
    return this.stage
      .locator('canvas')
      .first()
      .evaluate((canvas: HTMLCanvasElement, { x, y }) => {
        const context = new OffscreenCanvas(1, 1).getContext('2d')!;
        context.drawImage(canvas, -Math.floor(x * canvas.width), -Math.floor(y * canvas.height));
        return [...context.getImageData(0, 0, 1, 1).data];
      }, share);
  }

  async chooseQuality(quality: 'Fast' | 'Balanced' | 'Best'): Promise<void> {
    await this.page.getByRole('tab', { name: 'Settings' }).click();
    await this.button(quality).click();
    await this.settled();
    await this.page.getByRole('tab').first().click();
  }

  async propagate(button: string | RegExp = /^Propagate( range)?$/): Promise<void> {
    await this.button(button).click();
    await this.propagated();
  }

  async propagated(): Promise<void> {
    await patiently(this.button(/^Propagate( range)?$/)).toBeVisible();
    await this.settled();
  }

  /** Downloads the default export as the masks are, with no tracking first, and gives them by file name. */
  async exportMasks(): Promise<Map<string, LabelMap>> {
    await this.button('Export').click();
    const dialog = this.page.getByRole('dialog');
    const download = this.page.waitForEvent('download');
    await patiently(dialog.getByRole('group').first()).toHaveAttribute('aria-busy', 'false');
    await dialog.getByRole('button', { name: /^Download (masks|unfinished)$/ }).click();
    const files = unzipSync(await readFile(await (await download).path()));

    await patiently(dialog).toBeHidden();
    return new Map(Object.entries(files).map(([name, bytes]) => [name, decodeIndexedPng(bytes)]));
  }
}
