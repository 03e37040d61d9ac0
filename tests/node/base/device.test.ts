import { afterEach, expect, test, vi } from 'vitest';
import { hasSharedMemory, scaledToDevice } from '../../../src/base/device.ts';

afterEach(() => vi.unstubAllGlobals());

test.each([
  ['Chromium with 16 GB', { deviceMemory: 16, hardwareConcurrency: 2 }, 800],
  ['Chromium with 1 GB', { deviceMemory: 1, hardwareConcurrency: 8 }, 100],
  ['a phone that does not tell', { userAgent: 'Mozilla/5.0 (iPhone)', hardwareConcurrency: 8 }, 200],
  ['a tablet that calls itself a Mac', { userAgent: 'Mozilla/5.0 (Macintosh)', hardwareConcurrency: 4 }, 400],
  ['a Mac', { userAgent: 'Mozilla/5.0 (Macintosh)', hardwareConcurrency: 8 }, 800],
])('caches are sized for %s', (_, navigator, bytes) => {
  vi.stubGlobal('isSecureContext', true).stubGlobal('navigator', navigator);
  expect(scaledToDevice(800)).toBe(bytes);
});

test('an isolated page may still have no shared memory', () => {
  vi.stubGlobal('crossOriginIsolated', true);
  expect(hasSharedMemory()).toBe(true);
  vi.stubGlobal('SharedArrayBuffer', undefined);
  expect(hasSharedMemory()).toBe(false);
});
