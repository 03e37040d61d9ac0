import type { Page } from '@playwright/test';
import { BALL_SIZE, ballFrames } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

/** The controls that lie past the screen's sides, or that something covers even after scrolling up or down to them. */
function outOfReach(page: Page): Promise<string[]> {
  return page.evaluate(() =>
    [...document.querySelectorAll<HTMLElement>('.editor :is(button, a, input)')]
      .filter((control) => control.checkVisibility())
      .filter((control) => {
        const { left, right } = control.getBoundingClientRect();
        if (left < 0 || right > innerWidth) return true;
        control.scrollIntoView({ block: 'center' });
        const { x, y, width, height } = control.getBoundingClientRect();
        return !control.contains(document.elementFromPoint(x + width / 2, y + height / 2));
      })
      .map((control) => control.ariaLabel ?? control.textContent),
  );
}

test.use({ hasTouch: true, isMobile: true, viewport: { width: 360, height: 640 } });

test('on a phone the picture has the screen’s width, and every control can be reached', async ({ page }) => {
  await withholdModel(page);
  await page.goto('./');
  const editor = new EditorPage(page, BALL_SIZE);
  await editor.open(ballFrames(3));
  const picture = async () => (await editor.stage.locator('.ground').first().boundingBox())!;
  expect((await picture()).width).toBeCloseTo(360, 0);
  expect((await picture()).y + (await picture()).height).toBeLessThan(640);
  expect(await outOfReach(page)).toEqual([]);

  await editor.button('Brush').tap();
  const { x, y } = await editor.onScreen({ x: 80, y: 72 });
  await page.touchscreen.tap(x, y);
  await expect(editor.object('Object 1')).toContainText('Edited');
  expect(await outOfReach(page)).toEqual([]);

  await page.setViewportSize({ width: 740, height: 360 });
  await expect.poll(async () => (await picture()).height).toBeGreaterThan(180);
  expect(await outOfReach(page)).toEqual([]);
});
