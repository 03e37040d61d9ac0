import { Command } from 'commander';
import { InputError } from '../../src/base/errors.ts';
import { ensureApp } from '../build-app.ts';
import { wholeNumber } from '../flags/options.ts';
import { startServer } from '../server.ts';
import { printResult } from '../terminal.ts';

/** Fixed, because the browser keeps projects by address. */
const USUAL_PORT = 4646;

export const serve = new Command('serve')
  .description('serve the app on this machine (the default command)')
  .option('--port <n>', `0 takes any free port (default: ${USUAL_PORT})`, wholeNumber(0, 65_535))
  .option('--json', 'print the address as one JSON object')
  .action(async (options: { port?: number; json?: boolean }) => {
    await ensureApp();
    const port = options.port ?? USUAL_PORT;
    const { url } = await startServer({ port }).catch((cause: NodeJS.ErrnoException) => {
      if (cause.code === 'EACCES')
        throw new InputError(`Port ${port} is not allowed. Choose another with --port.`, { cause });
      if (cause.code !== 'EADDRINUSE') throw cause;
      throw new InputError(
        `Port ${port} is in use. If Maskreel is already running, open http://127.0.0.1:${port}/. ` +
          'Otherwise free the port, or choose another with --port: each port has its own saved projects.',
        { cause },
      );
    });
    printResult(options, { url, port: Number(new URL(url).port) }, `Maskreel is at ${url}`);
  });
