/** The browser's storage as a whole. Some browsers, and some private windows, have no `navigator.storage`. */

export interface StorageState {
  /** Whether the browser has promised not to clear it by itself. */
  persistent: boolean;
  room?: { used: number; quota: number };
}

const manager = (): Partial<StorageManager> | undefined => navigator.storage;

export async function storageState(): Promise<StorageState> {
  const estimate = await manager()
    ?.estimate?.()
    .catch(() => undefined);
  const persistent = await manager()
    ?.persisted?.()
    .catch(() => false);
  return {
    persistent: Boolean(persistent),
    room: estimate?.quota ? { used: estimate.usage ?? 0, quota: estimate.quota } : undefined,
  };
}

/** Whether the browser agreed. */
export async function protectStorage(): Promise<boolean> {
  return Boolean(
    await manager()
      ?.persist?.()
      .catch(() => false),
  );
}
