import { playwright } from '@vitest/browser-playwright';
import { defineConfig, mergeConfig } from 'vitest/config';
import { launchOptions } from './cli/browser/launch-options.ts';
import { ffmpegCommand } from './tests/support/ffmpeg-command.ts';
import viteConfig from './vite.config.ts';

/** Whole files of slow tests. Other files mark their own. */
const SLOW = [
  'tests/browser/media/video-out.test.ts',
  'tests/browser/media/video.test.ts',
  'tests/browser/networks/light-parity.test.ts',
  'tests/browser/runtime/gpu-counts.test.ts',
  'tests/browser/studio/finding.test.ts',
  'tests/browser/studio/shots.test.ts',
  'tests/cli/convert.test.ts',
  'tests/cli/cut-outs.test.ts',
  'tests/cli/dataset.test.ts',
  'tests/cli/detect.test.ts',
  'tests/cli/marks.test.ts',
  'tests/cli/measure.test.ts',
  'tests/cli/shards.test.ts',
  'tests/cli/shots.test.ts',
  'tests/node/networks/click-networks.test.ts',
  'tests/node/networks/light.test.ts',
  'tests/node/networks/sam-parity.test.ts',
  'tests/node/networks/tracker-parity.test.ts',
];

export default mergeConfig(
  viteConfig,
  defineConfig({
    // Node 20 cannot parse `using`.
    oxc: { target: 'es2023' },
    test: {
      exclude: process.env.VITE_SLOW_TESTS ? [] : SLOW,
      testTimeout: 300_000,
      hookTimeout: 180_000,
      projects: [
        { extends: true, test: { name: 'node', include: ['tests/node/**/*.test.ts'] } },
        { extends: true, test: { name: 'cli', include: ['tests/cli/**/*.test.ts'] } },
        {
          extends: true,
          // Listed, because finding one in mid-run reloads the page under the tests.
          optimizeDeps: {
            include: [
              'comlink',
              'fflate',
              'geotiff',
              'hdrify/dist/exr/{compressZip,decompress*,exrDsp,halfFloat}.js',
              'idb',
              'lru-cache',
              'mediabunny',
              'papaparse',
              'pbf',
              'upng-js',
              'valibot',
              'yaml',
              'fast-check',
              '@exodus/bytes/encoding-lite.js',
              '@noble/hashes/sha2.js',
              '@noble/hashes/utils.js',
              '@rgrove/parse-xml',
              '@zip.js/zip.js/lib/zip-core-native.js',
            ],
          },
          test: {
            name: 'browser',
            include: ['tests/browser/**/*.test.ts'],
            browser: {
              enabled: true,
              headless: true,
              screenshotFailures: false,
              connectTimeout: 180_000,
              provider: playwright({ launchOptions: launchOptions() }),
              instances: [{ browser: 'chromium' }],
              commands: { ffmpeg: ffmpegCommand },
            },
          },
        },
      ],
    },
  }),
);
