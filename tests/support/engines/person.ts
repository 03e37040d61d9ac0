/** What a person does in the app, through any driver. An error that the app shows ends every wait. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Point, Size } from '../../../src/base/geometry.ts';
import { type Driver, PATIENCE_MS } from './driver.ts';

const POLL_MS = 250;

/** Runs in the page. */
function look() {
  const textOf = (selector: string) =>
    [...document.querySelectorAll<HTMLElement>(selector)].map((each) => each.innerText.trim()).join(' ');
  const picture = document.querySelector('[aria-label=Picture]');
  return {
    buttons: [...document.querySelectorAll('button')]
      .filter(
        (button) => button.checkVisibility() && !button.disabled && button.getAttribute('aria-disabled') !== 'true',
      )
      .map((button) => button.textContent.trim() || button.getAttribute('aria-label')),
    settled: textOf('[aria-label=Saving]') === 'Saved' && picture?.getAttribute('aria-busy') === 'false',
    text: document.body.innerText,
    error: textOf('.notice.error, [role=alert]'),
  };
}

type Seen = ReturnType<typeof look>;

export class Person {
  readonly #driver: Driver;
  readonly #downloads: string;

  constructor(driver: Driver, folder: string) {
    this.#driver = driver;
    this.#downloads = join(folder, 'downloads');
  }

  async until<T>(what: string, test: (seen: Seen) => T): Promise<NonNullable<T>> {
    let seen: Seen | undefined;
    for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await sleep(POLL_MS)) {
      // The app reloads itself once on a host that sends no headers.
      seen = await this.#driver.run(look).catch(() => undefined);
      if (seen?.error) throw new Error(`While waiting for ${what}, the app said: ${seen.error}`);
      const result = seen && test(seen);
      if (result) return result;
    }
    throw new Error(`Waited in vain for ${what}. The page says: ${seen?.text.replace(/\s+/g, ' ')}`);
  }

  async settled(): Promise<void> {
    await this.until('the picture and "Saved"', (seen) => seen.settled);
  }

  async reads(text: string): Promise<void> {
    await this.until(`"${text}"`, (seen) => seen.text.includes(text));
  }

  async press(name: string): Promise<void> {
    await this.until(`the button "${name}"`, (seen) => seen.buttons.includes(name));
    await this.#pressLast('button', name);
  }

  async goHome(): Promise<void> {
    await this.#pressLast('a', 'All projects');
    await this.until('the home screen', (seen) => seen.buttons.includes('Choose files'));
  }

  async drop(path: string): Promise<void> {
    await this.until('the home screen', (seen) => seen.buttons.includes('Choose files'));
    await this.#driver.run(
      (name, base64) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
      },
      basename(path),
      readFileSync(path, 'base64'),
    );
    await this.settled();
  }

  async chooseFastQuality(): Promise<void> {
    await this.press('Settings');
    await this.press('Fast');
    await this.settled();
  }

  /** Clicks or strokes with the current tool. Points are in pixels of a frame of this size. */
  async mark(frame: Size, points: Point[]): Promise<void> {
    const box = await this.#driver.run(
      () => document.querySelector('[aria-label=Picture] .ground')!.getBoundingClientRect().toJSON() as DOMRect,
    );
    const scale = box.width / frame.width;
    await this.#driver.drag(points.map(({ x, y }) => ({ x: box.x + x * scale, y: box.y + y * scale })));
    await this.until('a mask', (seen) => seen.settled && seen.buttons.includes('Propagate'));
  }

  async propagate(): Promise<void> {
    await this.press('Propagate');
    await this.until(
      'the end of the run',
      (seen) => seen.settled && seen.buttons.includes('Propagate') && seen.text.includes('Check the result'),
    );
  }

  /** Gives the path of the download. */
  export(purpose: string, format: string): Promise<string> {
    return this.download(async () => {
      await this.press('Export');
      await this.until('the formats', (seen) => seen.text.includes('.zip'));
      await this.press(await this.until(purpose, (seen) => seen.buttons.find((name) => name?.startsWith(purpose))));
      await this.#pressLast(`label:has(input[name=format][value="${format}"])`);
      const isDownload = (name: string | null) => name?.startsWith('Download ');
      await this.press(await this.until('the Download button', (seen) => seen.buttons.findLast(isDownload)));
    });
  }

  /** Gives the path of the file that `start` makes the browser download. */
  async download(start: () => Promise<void>): Promise<string> {
    const before = readdirSync(this.#downloads);
    await start();
    return this.until('the download', () => {
      const fresh = readdirSync(this.#downloads).filter((name) => !before.includes(name));
      if (fresh.length !== 1 || /\.(part|crdownload)$/.test(fresh[0])) return undefined;
      const path = join(this.#downloads, fresh[0]);
      return statSync(path, { throwIfNoEntry: false })?.size ? path : undefined;
    });
  }

  async #pressLast(selector: string, name = ''): Promise<void> {
    const centre = await this.#driver.run(
      (selector, name) => {
        const element = [...document.querySelectorAll(selector)].findLast(
          (each) => !name || (each.textContent.trim() || each.getAttribute('aria-label')) === name,
        )!;
        element.scrollIntoView({ block: 'nearest' });
        const { x, y, width, height } = element.getBoundingClientRect();
        return { x: x + width / 2, y: y + height / 2 };
      },
      selector,
      name,
    );
    await this.#driver.drag([centre]);
  }
}
