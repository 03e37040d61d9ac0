import { readFile } from 'node:fs/promises';
import { testLightParity } from '../../support/light-parity.ts';
import { assets, runtime } from '../../support/runtime.ts';

testLightParity(
  runtime,
  assets,
  await readFile(new URL('../../support/expected/builtin.safetensors', import.meta.url)),
);
