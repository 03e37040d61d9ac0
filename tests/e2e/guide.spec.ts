import { appFolder } from '../../cli/paths.ts';
import { expect, test } from '../support/e2e.ts';
import { readSite, startStaticHost } from '../support/static-host.ts';

test.use({ serviceWorkers: 'allow' });

test('the guide opens at a sub-path with no network, with its pictures and the pages that it links to', async ({
  page,
}) => {
  const host = await startStaticHost(readSite(appFolder()));
  try {
    await page.emulateMedia({ reducedMotion: 'reduce' });
    await page.goto(host.url, { waitUntil: 'commit' });
    await expect(page.getByText('Ready offline')).toBeVisible();
  } finally {
    host.stop();
  }
  const opened = page.context().waitForEvent('page');
  await page.getByRole('button', { name: 'Guide' }).click();
  const guide = await opened;
  await expect(guide).toHaveURL(`${host.url}docs/guide.html`);
  await guide.waitForLoadState();
  const widths = await guide.evaluate(() => [...document.images].map(({ naturalWidth }) => naturalWidth));
  expect(widths.length).toBeGreaterThan(0);
  expect(widths).not.toContain(0);
  await guide.locator('a[href*=".html#"]').first().click();
  await expect(guide.locator(':target')).toBeInViewport();
});
