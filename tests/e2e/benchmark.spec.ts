import { expect, test } from '../support/e2e.ts';

test.skip(!process.env.VITE_SLOW_TESTS, 'It tracks the sample clip twice. Set VITE_SLOW_TESTS=1 to run it.');

test('the benchmark times every stage, copies its figures, and leaves no project behind', async ({ page, context }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await page.goto('./');
  await page.getByRole('button', { name: 'Benchmark' }).click();
  await page.getByRole('button', { name: 'Fast' }).click();
  await page.getByRole('button', { name: 'Run' }).click();
  const table = page.getByRole('table', { name: /Light tracker at fast, .* on (wasm|webgpu) \(.+\)/ });
  await expect(table).toBeVisible({ timeout: 240_000 });
  for (const name of ['Whole job', 'Key encoder', 'Memory read', 'Decoder', 'Saving masks', 'Further click']) {
    const time = table.getByRole('row', { name }).getByRole('cell').first();
    expect(Number(await time.textContent()), name).toBeGreaterThan(0);
  }
  await page.getByRole('button', { name: 'Copy figures' }).click();
  await expect
    .poll(() => page.evaluate(() => navigator.clipboard.readText()))
    .toMatch(/^Whole job +\d+\.\d +\d+\.\d$/m);
  await page.reload();
  await expect(page.getByRole('button', { name: 'Try a sample' })).toBeVisible();
  await expect(page.getByRole('region', { name: 'Projects' })).toBeHidden();
});
