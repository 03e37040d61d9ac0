/** The part of the build that makes the app installable and usable offline. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';
import { type ManifestOptions, VitePWA } from 'vite-plugin-pwa';
import { CONTENT_SECURITY_POLICY } from '../src/offline/headers.ts';

const manifest: Partial<ManifestOptions> = {
  name: 'Maskreel',
  short_name: 'Maskreel',
  description: 'Mark an object on one frame, and get its mask on every frame, in your browser.',
  start_url: './',
  scope: './',
  display: 'standalone',
  background_color: '#0b0c0f',
  theme_color: '#15171c',
  icons: [
    { src: 'icons/icon.svg', sizes: 'any', type: 'image/svg+xml' },
    { src: 'icons/icon-192.png', sizes: '192x192', type: 'image/png' },
    { src: 'icons/icon-512.png', sizes: '512x512', type: 'image/png' },
    { src: 'icons/maskable-512.png', sizes: '512x512', type: 'image/png', purpose: 'maskable' },
  ],
};

/** After the code, files are saved in this order: what every first mask needs comes before what few need. */
const LARGE_FILES = [/^models\/sam-/, /^assets\/ort-.*\.wasm$/, /^assets\/ffmpeg-.*\.wasm$/, /^models\//];

/** For hosts that send no headers, until the service worker does. The development server needs a looser policy. */
const policyTag: Plugin = {
  name: 'content-security-policy',
  apply: 'build',
  transformIndexHtml: (html) =>
    html.replace(
      /<meta charset[^>]*>/,
      `$&\n    <meta http-equiv="Content-Security-Policy" content="${CONTENT_SECURITY_POLICY}" />`,
    ),
};

function listAssets(folder: string, files: { url: string; size: number }[]) {
  const rank = (url: string) => LARGE_FILES.findIndex((pattern) => pattern.test(url));
  return files
    .toSorted((a, b) => rank(a.url) - rank(b.url) || a.size - b.size || a.url.localeCompare(b.url))
    .map(({ url, size }) => {
      const revision = createHash('sha256')
        .update(readFileSync(join(folder, url)))
        .digest('hex');
      // Workbox removes `size` from what it injects.
      return { url, revision, size, bytes: size };
    });
}

export function offlinePlugins(outDir: string): Plugin[] {
  const pwa = VitePWA({
    strategies: 'injectManifest',
    srcDir: 'src/offline/worker',
    filename: 'service-worker.ts',
    injectRegister: false,
    includeManifestIcons: false,
    manifest,
    injectManifest: {
      rollupFormat: 'iife',
      globPatterns: ['**/*'],
      maximumFileSizeToCacheInBytes: Number.MAX_SAFE_INTEGER,
      manifestTransforms: [(files) => ({ manifest: listAssets(outDir, files) })],
    },
    integration: {
      // The plugin would list the web manifest a second time, without its size.
      beforeBuildServiceWorker: (options) => void (options.injectManifest.additionalManifestEntries = []),
    },
  });
  return [policyTag, ...pwa];
}
