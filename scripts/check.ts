/** The static checks of the TypeScript code, side by side. Each runs, whatever becomes of the others. */
import { exec } from 'node:child_process';
import { conclude, type Tally } from './tally.ts';

const CHECKS = [
  'eslint --max-warnings 0 .',
  'prettier --check .',
  // The command line and tools, and the workers. svelte-check has the page.
  'tsc --project .',
  'tsc --project src',
  'svelte-check --tsconfig src/ui/tsconfig.json --fail-on-warnings --output human',
  'depcruise src cli',
];

function run(check: string): Promise<Tally> {
  return new Promise((resolve) => {
    exec(`npx --no -- ${check}`, { maxBuffer: Infinity }, (error, output, warnings) => {
      console.log(`\n> ${check}\n${output}${warnings}${error ? `FAILED: ${check}` : ''}`);
      resolve({ passed: Number(!error), failed: Number(Boolean(error)), skipped: 0 });
    });
  });
}

conclude(await Promise.all(CHECKS.map(run)));
