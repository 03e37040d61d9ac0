import { InputError } from '../base/errors.ts';
import type { BackendChoice } from '../engine/contract.ts';
import type { ScriptApi } from './contract.ts';
import type { ScriptSession } from './session.ts';

/** With `?headless` the page offers `window.maskreel` alone: no interface, service worker or copy of footage. */
export function isHeadless(): boolean {
  return new URLSearchParams(location.search).has('headless');
}

/** Defines `window.maskreel`. Its code and its studio worker are loaded by the first call. */
export function installScriptApi(): void {
  let backend: BackendChoice = 'auto';
  let session: Promise<ScriptSession> | undefined;
  const connect = () =>
    (session ??= import('./session.ts').then(({ connectSession }) => connectSession(backend, !isHeadless())));

  const api: ScriptApi = {
    useBackend(choice) {
      if (!['auto', 'webgpu', 'wasm'].includes(choice)) throw new InputError(`There is no backend called ${choice}.`);
      if (session) throw new InputError('useBackend must come before any other call.');
      backend = choice;
    },
    open: async (files, options) => (await connect()).open(files, options),
    createCollection: async (files, options) => (await connect()).createCollection(files, options),
    listCollections: async () => (await connect()).listCollections(),
    openCollection: async (id) => (await connect()).openCollection(id),
    listFormats: async () => (await connect()).listFormats(),
    addModel: async (file, options) => (await connect()).addModel(file, options),
  };
  window.maskreel = Object.freeze(api);
}
