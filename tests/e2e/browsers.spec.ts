import { BALL_SIZE, ballCentre, ballFrames } from '../support/e2e-ball.ts';
import { EditorPage } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

test('a browser that is too old is told so', async ({ page }) => {
  await page.addInitScript(() => Reflect.deleteProperty(AbortSignal, 'any'));
  await page.goto('./');
  await expect(page.getByRole('alert')).toContainText(/too old.*Safari 17\.4/);
});

test('an interface that cannot be loaded leaves a message and a way on', async ({ page }) => {
  await page.route('**/assets/start-*.js', (route) => route.abort());
  await page.goto('./');
  await expect(page.getByRole('heading', { name: 'Maskreel has not started' })).toBeVisible();
  await page.unrouteAll();
  await page.getByRole('link', { name: 'load the page again' }).click();
  await expect(page.getByRole('button', { name: 'Try a sample' })).toBeVisible();
});

test('a long run holds a wake lock, and carries on in a hidden tab with its progress in the title', async ({
  page,
}) => {
  await page.addInitScript(() => {
    const fake = (window.fake = { locks: 0, hidden: false });
    navigator.wakeLock.request = async () => (fake.locks++, { release: async () => void fake.locks-- });
    Object.defineProperty(document, 'hidden', { get: () => fake.hidden });
    // A hidden tab gets no animation frames.
    const request = requestAnimationFrame;
    window.requestAnimationFrame = (draw) => (fake.hidden ? 0 : request(draw));
  });
  const locks = () => page.evaluate(() => window.fake.locks);
  const holdsWebLock = () =>
    page.evaluate(async () => (await navigator.locks.query()).held.some(({ name }) => name === 'maskreel-long-run'));
  const hide = (hidden: boolean) =>
    page.evaluate((hidden) => {
      window.fake.hidden = hidden;
      document.dispatchEvent(new Event('visibilitychange'));
    }, hidden);
  const percent = async () => Number(/^(\d+)% Propagating · /.exec(await page.title())?.[1] ?? -1);

  await page.goto('./');
  const editor = new EditorPage(page, BALL_SIZE);
  await editor.open(ballFrames(60));
  await editor.chooseQuality('Fast');
  await editor.press('b');
  await editor.click(ballCentre(0));
  await editor.button('Propagate').click();
  await expect.poll(locks).toBe(1);
  await hide(true);
  await expect.poll(percent, { intervals: [100] }).toBeGreaterThan((await percent()) + 2);
  expect(await holdsWebLock()).toBe(true);
  await hide(false);
  await expect.poll(locks).toBe(1);
  await editor.button('Pause').click();
  await expect.poll(locks).toBe(0);
  await expect.poll(holdsWebLock).toBe(false);
  await expect(page).toHaveTitle(/^[^%]* · Maskreel$/);
});
