import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, dirname, join } from 'node:path';
import send from 'send';
import { APP_HEADERS } from '../src/offline/headers.ts';
import { appFolder } from './paths.ts';

export interface ServerOptions {
  /** The built app by default. */
  folder?: string;
  /** Any free port by default. */
  port?: number;
  /** Further files, by their address relative to the app: `{ 'models/extra.bin': '/data/extra.bin' }`. */
  files?: Record<string, string>;
  /** Where the app is mounted, with a slash at each end. */
  base?: string;
  /** False leaves out COOP, COEP and the content security policy, as a plain static host does. */
  isolate?: boolean;
}

export interface AppServer {
  /** The app's address, ending in a slash. */
  url: string;
  close(): Promise<void>;
}

/** Any other name means that a foreign page has pointed its own domain at loopback. */
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

/** Serves the app and the files named, on loopback. */
export async function startServer(options: ServerOptions = {}): Promise<AppServer> {
  const settings = { folder: appFolder(), port: 0, files: {}, base: '/', isolate: true, ...options };
  if (!existsSync(join(settings.folder, 'index.html'))) {
    throw new Error(`${settings.folder} holds no built app. Run \`npm run build\`.`);
  }
  const server = createServer((request, response) => respond(settings, request, response));
  await once(server.listen(settings.port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${settings.base}`,
    async close() {
      if (!server.listening) return;
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}

function respond(settings: Required<ServerOptions>, request: IncomingMessage, response: ServerResponse): void {
  if (!LOOPBACK_HOST.test(request.headers.host ?? '')) return refuse(response, 403);
  if (request.method !== 'GET' && request.method !== 'HEAD') return refuse(response, 405, { Allow: 'GET, HEAD' });
  const [address] = (request.url ?? '/').split('?');
  if (!address.startsWith(settings.base)) return refuse(response, 404);
  const relative = address.slice(settings.base.length) || 'index.html';
  const [, named] = Object.entries(settings.files).find(([name]) => encodeURI(name) === relative) ?? [];

  const headers = {
    ...(settings.isolate && APP_HEADERS),
    'Cache-Control': 'no-cache',
    'X-Content-Type-Options': 'nosniff',
  };
  response.setHeaders(new Map(Object.entries(headers)));
  const file = named
    ? send(request, encodeURIComponent(basename(named)), { root: dirname(named), dotfiles: 'allow' })
    : send(request, relative, { root: settings.folder, dotfiles: 'ignore', index: false });
  file
    .on('directory', () => refuse(response, 404))
    // A path that is malformed, or that leads out of the folder, is answered as one that is not there.
    .on('error', ({ status }: { status: number }) => refuse(response, [400, 403].includes(status) ? 404 : status))
    .pipe(response);
}

function refuse(response: ServerResponse, status: number, headers: Record<string, string> = {}): void {
  if (response.headersSent) response.destroy();
  else response.writeHead(status, { ...headers, 'Content-Length': 0 }).end();
}
