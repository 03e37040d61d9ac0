import { execFileSync } from 'node:child_process';
import type { Page } from '@playwright/test';
import { appFolder } from '../../cli/paths.ts';
import { regionSimilarity } from '../../src/masks/metrics.ts';
import { BALL_SIZE, ballCentre, ballFrames, ballLabels } from '../support/e2e-ball.ts';
import { EditorPage } from '../support/e2e-editor.ts';
import { test as base, expect } from '../support/e2e.ts';
import { nextRelease, readSite, startStaticHost } from '../support/static-host.ts';

const test = base.extend<{ host: Awaited<ReturnType<typeof startStaticHost>> }>({
  host: async ({ page }, use) => {
    await page.emulateMedia({ reducedMotion: 'reduce' });
    const host = await startStaticHost(readSite(appFolder()));
    await use(host);
    host.stop();
  },
});
test.use({ serviceWorkers: 'allow' });

const FRAMES = 3;

/** MPEG-4 in AVI, which no browser decodes. */
function ballAvi() {
  const input = Buffer.concat(ballFrames(FRAMES).map(({ buffer }) => buffer));
  const buffer = execFileSync('ffmpeg', '-v error -f image2pipe -i - -c:v mpeg4 -q:v 2 -f avi -'.split(' '), { input });
  return [{ name: 'ball.avi', mimeType: 'video/x-msvideo', buffer }];
}

function countLoads(page: Page): () => number {
  let loads = 0;
  page.on('request', (request) => (loads += Number(request.isNavigationRequest())));
  return () => loads;
}

const isSecondRelease = (page: Page) => page.evaluate(() => document.scripts[0].src.includes('/assets/v2'));

test('after one visit to a plain host, the whole job works with threads and no network', async ({ page, host }) => {
  const loads = countLoads(page);
  await page.goto(host.url, { waitUntil: 'commit' });
  await expect(page.getByText('Ready offline')).toBeVisible();
  expect(loads(), 'one reload gains the headers').toBe(2);
  const large = [...host.site.keys()].filter((path) => /^models\/|\.wasm$/.test(path));
  expect(host.requests.filter((path) => large.includes(path)).sort(), 'each is fetched once').toEqual(large.sort());

  host.stop();
  await page.goto(host.url);
  const editor = new EditorPage(page, BALL_SIZE);
  await editor.open(ballAvi());
  await editor.chooseQuality('Fast');
  await editor.click(ballCentre(0));
  await editor.propagate();
  const masks = await editor.exportMasks();
  expect(masks.size).toBe(FRAMES);
  expect(regionSimilarity(masks.get('frame_000002.png')!, ballLabels(2), 1)).toBeGreaterThan(0.7);

  const engine = page.workers().find((worker) => worker.url().includes('engine.worker'))!;
  expect(await engine.evaluate(() => crossOriginIsolated), 'the engine has shared memory').toBe(true);
  expect(loads()).toBe(3);

  const opened = page.context().waitForEvent('page');
  await editor.button('More').click();
  await page.getByRole('menuitem', { name: 'Guide' }).click();
  const guide = await opened;
  await expect(guide).toHaveURL(`${host.url}docs/guide.html`);
  await guide.waitForLoadState();
  const widths = await guide.evaluate(() => [...document.images].map(({ naturalWidth }) => naturalWidth));
  expect(widths.length).toBeGreaterThan(0);
  expect(widths).not.toContain(0);
  await guide.locator('a[href*=".html#"]').first().click();
  await expect(guide.locator(':target')).toBeInViewport();
});

test('the app can be installed, and neither its page nor its workers can reach another origin', async ({
  page,
  host,
}) => {
  const elsewhere = await startStaticHost(new Map());
  try {
    await page.goto(host.url, { waitUntil: 'commit' });
    await expect(page.getByRole('button', { name: 'Choose files' })).toBeVisible();
    const isStudio = (worker: { url(): string }) => worker.url().includes('studio.worker');
    const studio = page.workers().find(isStudio) ?? (await page.waitForEvent('worker', isStudio));
    const reach = (url: string) =>
      fetch(url, { mode: 'no-cors' }).then(
        () => 'reached',
        () => 'refused',
      );
    expect(await page.evaluate(reach, elsewhere.url)).toBe('refused');
    expect(await studio.evaluate(reach, elsewhere.url)).toBe('refused');
    expect(elsewhere.requests).toEqual([]);

    const session = await page.context().newCDPSession(page);
    const { installabilityErrors } = await session.send('Page.getInstallabilityErrors');
    expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);
    const { data, errors } = await session.send('Page.getAppManifest');
    expect(errors).toEqual([]);
    for (const { src } of JSON.parse(data!).icons) expect([...host.site.keys()]).toContain(src);
  } finally {
    elsewhere.stop();
  }
});

test('an update waits for open tabs, which keep their own files @slow', async ({ page, context, host }) => {
  await page.goto(host.url, { waitUntil: 'commit' });
  await expect(page.getByText('Ready offline')).toBeVisible();
  const loads = countLoads(page);
  const editor = new EditorPage(page, BALL_SIZE);

  host.site = nextRelease(host.site);
  host.requests = [];
  await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await expect(page.getByText('Update ready')).toBeVisible();
  expect(
    host.requests.filter((path) => /^models\/|\.wasm$/.test(path)),
    'unchanged files are kept',
  ).toEqual([]);

  const second = await context.newPage();
  await second.goto(host.url);
  await expect(second.getByText('Update ready')).toBeVisible();
  expect(await isSecondRelease(second), 'another tab does not force the update').toBe(false);
  await second.close();

  // The scripts that read video are loaded only now, and the host no longer has them.
  await editor.open(ballAvi());
  await editor.press('b');
  await editor.click(ballCentre(0));
  expect(loads()).toBe(0);

  host.stop();
  await page.reload({ waitUntil: 'commit' });
  await expect(page.getByText('Ready offline')).toBeVisible();
  expect(await isSecondRelease(page)).toBe(true);
  await expect(editor.object('Object 1')).toContainText(/edited/i);
});

test('a headless page has no service worker', async ({ page, host }) => {
  await page.goto(`${host.url}?headless`);
  await page.evaluate(() => window.maskreel.listFormats());
  expect(await page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).length)).toBe(0);
});
