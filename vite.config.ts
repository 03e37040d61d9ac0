import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'vite';
import { docsPlugin } from './scripts/docs-plugin.ts';
import { offlinePlugins } from './scripts/offline-plugins.ts';
import { splitFilesPlugin } from './scripts/split-files.ts';
import { workerEntries } from './scripts/worker-entries.ts';
import { APP_HEADERS, ISOLATION_HEADERS } from './src/offline/headers.ts';

const outDir = process.env.MASKREEL_DIST ?? 'dist';

export default defineConfig({
  base: './',
  plugins: [svelte(), docsPlugin, splitFilesPlugin(outDir), offlinePlugins(outDir)],
  build: {
    outDir,
    emptyOutDir: true,
    target: 'es2023',
    reportCompressedSize: false,
  },
  worker: { format: 'es', plugins: () => [workerEntries()] },
  server: { headers: ISOLATION_HEADERS },
  preview: { headers: APP_HEADERS },
  optimizeDeps: { exclude: ['onnxruntime-web', '@ffmpeg/core'] },
});
