import { AxeBuilder } from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { BALL_SIZE, ballFrames } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

async function expectNoSeriousFault(page: Page, state: string): Promise<void> {
  const { violations } = await new AxeBuilder({ page }).options({ resultTypes: ['violations'] }).analyze();
  const faults = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
  expect.soft(faults, state).toEqual([]);
}

test.beforeEach(({ page }) => withholdModel(page));

for (const [colorScheme, viewport] of [
  ['dark', { width: 1440, height: 900 }],
  ['light', { width: 820, height: 1180 }],
] as const) {
  test.describe(`in the ${colorScheme} theme, ${viewport.width} pixels wide`, () => {
    test.use({ colorScheme, viewport });

    test('axe finds no serious fault', async ({ page }) => {
      const editor = new EditorPage(page, BALL_SIZE);
      await page.goto('./');
      await editor.open(ballFrames(3));
      await editor.press('b');
      await editor.click({ x: 50, y: 50 });
      await editor.press('k', 'i', 'n', 'n', 'n', 'n', 'n', 'Shift+l');
      await expectNoSeriousFault(page, 'the editor');

      await page.getByRole('tab', { name: 'Settings' }).click();
      await page.getByText('Tracking', { exact: true }).click();
      await editor.button(/^View/).click();
      await expectNoSeriousFault(page, 'the settings, under a menu');
      await page.keyboard.press('Escape');
      await expect(page.getByRole('menu')).toBeHidden();

      for (const key of ['?', 'Control+e']) {
        await page.keyboard.press(key);
        await expect(page.getByRole('dialog')).toBeVisible();
        await expectNoSeriousFault(page, `the dialog of ${key}`);
        await page.keyboard.press('Escape');
        await expect(page.getByRole('dialog')).toBeHidden();
      }

      await page.getByRole('link', { name: 'All projects' }).click();
      await expect(page.getByRole('region', { name: 'Projects' })).toBeVisible();
      await expectNoSeriousFault(page, 'the home screen');
    });
  });
}

test('the keyboard reaches a control, shows its shortcut, and works it', async ({ page }) => {
  const editor = new EditorPage(page, BALL_SIZE);
  const tabTo = async (name: string) => {
    const focused = editor.button(name).and(page.locator(':focus'));
    for (let presses = 0; presses < 60 && !(await focused.count()); presses++) await page.keyboard.press('Tab');
    await expect(focused).toBeVisible();
  };
  await page.goto('./');
  await editor.open(ballFrames(3));

  await tabTo('Add object');
  await expect(page.getByRole('tooltip')).toHaveText(/Add an object\s*N/);
  await editor.press('Space');
  await tabTo('Object 1');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('menuitem', { name: 'Rename' })).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(page.getByRole('textbox', { name: 'Object name' })).toBeFocused();
  await page.keyboard.type('bean 2');
  await editor.press('Enter');
  await expect(editor.button('bean 2'), 'the focus is where it was').toBeFocused();
  await expect(editor.button('Click'), 'typing ran no shortcut').toHaveAttribute('aria-pressed', 'true');
});
