import type { Plugin } from 'vite';

/**
 * WebKit runs a worker's entry a second time when another chunk imports it, which splits the worker's state in two.
 * With strict signatures, shared code goes into chunks of its own. The build fails if an entry is still imported.
 */
export function workerEntries(): Plugin {
  return {
    name: 'worker-entries',
    options: (options) => ({ ...options, preserveEntrySignatures: 'strict' }),
    generateBundle(_, bundle) {
      const chunks = Object.values(bundle).filter((file) => file.type === 'chunk');
      for (const { fileName: entry } of chunks.filter((chunk) => chunk.isEntry)) {
        const importer = chunks.find((chunk) => [...chunk.imports, ...chunk.dynamicImports].includes(entry));
        if (importer)
          this.error(`${importer.fileName} imports the worker entry ${entry}, which WebKit would run twice.`);
      }
    },
  };
}
