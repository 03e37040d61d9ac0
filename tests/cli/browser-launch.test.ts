import { existsSync, mkdirSync } from 'node:fs';
import { type BrowserContext, chromium } from 'playwright-core';
import { afterEach, expect, test, vi } from 'vitest';
import { launchTemporaryBrowser, PROFILE_PREFIX } from '../../cli/browser/profile.ts';
import { scratch } from './support.ts';

const at = scratch();
const context = { addInitScript: async () => {}, close: async () => {} } as unknown as BrowserContext;

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

/** Whether each launch asked for the sandbox. With it, a launch fails with `failure`. */
async function launches(user: number | undefined, failure?: string): Promise<unknown[]> {
  if (user !== undefined) vi.spyOn(process, 'getuid').mockReturnValue(user);
  const launch = vi.spyOn(chromium, 'launchPersistentContext').mockImplementation(async (_, options) => {
    if (failure && options?.chromiumSandbox) throw new Error(failure);
    return context;
  });
  await (await launchTemporaryBrowser()).close();
  return launch.mock.calls.map(([, options]) => options?.chromiumSandbox);
}

test.each([
  ['a user gets it', 1000, undefined, [true]],
  ['root cannot have it', 0, undefined, [false]],
  ['it is dropped where it cannot start', 1000, 'No usable sandbox!', [true, false]],
])("Chrome's sandbox: %s", async (_, user, failure, expected) => {
  expect(await launches(user, failure)).toEqual(expected);
});

test('another failure does not cost the sandbox', async () => {
  await expect(launches(1000, 'libnss3.so is missing')).rejects.toThrow('libnss3');
});

test("the profiles of a running command and of another machine's are not swept", async () => {
  vi.stubEnv('TMPDIR', at());
  const ended = 2 ** 30;
  const names = [`${PROFILE_PREFIX}${process.pid}-a`, `maskreel-00000000-${ended}-a`, `${PROFILE_PREFIX}${ended}-a`];
  for (const name of names) mkdirSync(at(name));
  await launches(undefined);
  expect(names.map((name) => existsSync(at(name)))).toEqual([true, true, false]);
});
