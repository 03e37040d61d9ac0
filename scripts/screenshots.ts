/** Makes docs/pictures from the sample clip. Run `npm run build`, then `npx tsx scripts/screenshots.ts`. Needs ffmpeg. */
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { emptyLabels, matteOf } from '../src/masks/label-map.ts';
import { SAMPLE_SIZE, sampleLabels } from '../src/media/sample.ts';
import { nextClick } from '../src/vos/interaction/simulated-clicks.ts';
import { openApp } from '../tests/support/browser.ts';
import { EditorPage } from '../tests/support/e2e-editor.ts';

const FOLDER = fileURLToPath(new URL('../docs/pictures/', import.meta.url));
const FRAME = 26;
const TURTLE = 2;
/** A PNG of 256 colours is a third of the size. */
const PALETTE = 'split[a][b];[a]palettegen[palette];[b][palette]paletteuse=dither=bayer:bayer_scale=4';

const app = await openApp({ browser: { colorScheme: 'dark', viewport: { width: 1280, height: 800 } } });
const { page } = app;
const editor = new EditorPage(page, SAMPLE_SIZE);

function save(name: string, input: Buffer, filter?: string): void {
  const encoding = name.endsWith('.png') ? ['-vf', PALETTE] : ['-quality', '85', ...(filter ? ['-vf', filter] : [])];
  execFileSync('ffmpeg', ['-v', 'error', '-y', '-f', 'png_pipe', '-i', '-', ...encoding, FOLDER + name], { input });
}

/** Thumbnails and previews arrive in their own time, so this waits until the page stops changing. */
async function capture(part = page.locator('body')): Promise<Buffer> {
  await page.mouse.move(640, 4);
  for (let previous: Buffer | undefined; ; await page.waitForTimeout(1000)) {
    const picture = await part.screenshot({ animations: 'disabled' });
    if (previous?.equals(picture)) return picture;
    previous = picture;
  }
}

async function showViews(): Promise<void> {
  const pictures: Buffer[] = [];
  for (const view of ['Fade', 'Outline', 'Popup', 'Matte', 'Cut-out', 'Overlay']) {
    await editor.button(/^View/).click();
    await page.getByRole('menuitemradio', { name: new RegExp(`^${view}`) }).click();
    pictures.push(await capture(editor.stage.locator('canvas').first()));
  }
  save('views.webp', Buffer.concat([pictures.pop()!, ...pictures]), 'scale=400:-2,tile=3x2:padding=6');
}

try {
  mkdirSync(FOLDER, { recursive: true });
  await editor.button('Try a sample').waitFor();
  save('home.webp', await capture());

  await editor.button('Try a sample').click();
  await editor.button('Pause').waitFor();
  await editor.propagated();
  await editor.press('Shift+s');
  await page.getByRole('list', { name: /^Suggested frames/ }).waitFor();
  await editor.goTo(FRAME);
  save('studio.png', await capture());
  await showViews();

  await page.keyboard.press('Shift+g');
  save('close-ups.webp', await capture(page.getByRole('dialog')));
  await page.keyboard.press('Escape');

  await editor.button('Export').click();
  await editor.button(/^Editing/).click();
  save('export.webp', await capture(page.getByRole('dialog')));
  await page.keyboard.press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'hidden' });

  await page.emulateMedia({ colorScheme: 'light' });
  await page.getByRole('tab', { name: 'References' }).click();
  await editor.press('2');
  const truth = matteOf(sampleLabels(FRAME), TURTLE);
  const { at } = nextClick({ predicted: emptyLabels(SAMPLE_SIZE), truth })!;
  await editor.click(at);
  await editor.click({ x: at.x, y: at.y + 110 }, 'right');
  save('correcting.webp', await capture());
} finally {
  await app.close();
}
