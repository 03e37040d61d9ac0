/** What this device can afford. */

/** An isolated page may still lack it, as in WebKitGTK. */
export function hasSharedMemory(): boolean {
  return Boolean(globalThis.crossOriginIsolated) && typeof SharedArrayBuffer === 'function';
}

/** Caches have their full size from this much memory on. */
const AMPLE_GIGABYTES = 8;

/** Only Chromium tells its memory. Elsewhere a phone is taken to have 2 GB, and any other device with few cores 4. */
function gigabytes(): number {
  const device = globalThis.navigator as (typeof navigator & { deviceMemory?: number }) | undefined;
  if (!device || !('isSecureContext' in globalThis)) return AMPLE_GIGABYTES;
  if (device.deviceMemory) return device.deviceMemory;
  if (/iPhone|iPad|Android/.test(device.userAgent)) return 2;
  // An iPad calls itself a Mac, so it can only be known by its cores.
  return device.hardwareConcurrency <= 4 ? 4 : AMPLE_GIGABYTES;
}

/** The size here of a cache that has `bytes` on a device with ample memory. */
export function scaledToDevice(bytes: number): number {
  return Math.floor(bytes * Math.min(1, gigabytes() / AMPLE_GIGABYTES));
}
