import { openDB } from 'idb';

/** Brings back the values that JSON has no form for. */
export function revive(_key: string, value: { $?: string; base64: string; type: string; values: number[] } | null) {
  const bytes = () => Uint8Array.from(atob(value!.base64), (character) => character.charCodeAt(0));
  if (value?.$ === 'Blob') return new Blob([bytes()], { type: value.type });
  if (value?.$ === 'Uint8Array') return bytes();
  if (value?.$ === 'Float64Array') return Float64Array.from(value.values);
  if (value?.$ === 'Float32Array') return Float32Array.from(value.values);
  // Set from its holder, because JSON.parse drops a key that is revived as undefined, and undo steps need such keys.
  for (const [key, inner] of Object.entries(value ?? {})) if (inner?.$ === 'undefined') value[key] = undefined;
  return value;
}

/** Makes a database from its records. With `keyPath`, they hold their own keys. */
export async function installDatabase(
  name: string,
  stores: Record<string, [IDBValidKey, unknown][]>,
  keyPath?: string,
  version = 1,
) {
  const database = await openDB(name, version, {
    upgrade(empty) {
      for (const [storeName, records] of Object.entries(stores)) {
        const store = empty.createObjectStore(storeName, { keyPath });
        for (const [key, value] of records) void store.put(value, keyPath ? undefined : key);
      }
    },
  });
  database.close();
  return name;
}
