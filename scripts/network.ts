/** How a download reaches its server, and what it means when it does not. Node's own `fetch` ignores proxies. */
import { getProxyForUrl } from 'proxy-from-env';
import { Agent, type Dispatcher, ProxyAgent } from 'undici';
import { messageOf } from '../src/base/errors.ts';

export interface DownloadRoute {
  dispatcher: Dispatcher;
  /** The host that was last asked: a redirect changes it. */
  host: string;
  /** The proxy for that host, without its password. */
  proxy?: string;
}

/** The server answered, with something other than the file. */
export class Refusal extends Error {
  readonly status: number;

  constructor(status: number) {
    super(`the server answered ${status}`);
    this.status = status;
  }
}

/** By HTTPS_PROXY, HTTP_PROXY, ALL_PROXY and NO_PROXY, in either case, and by npm's own settings. */
function proxyFor(url: string): URL | undefined {
  const address = getProxyForUrl(url);
  if (!address) return undefined;
  const proxy = URL.canParse(address) ? new URL(address) : undefined;
  if (proxy?.protocol === 'http:' || proxy?.protocol === 'https:') return proxy;
  throw new Error('the proxy named in the environment is not an http:// or https:// address');
}

export function routeTo(url: string, patience: number): DownloadRoute {
  const timeouts = { headersTimeout: patience, bodyTimeout: patience };
  const dispatcher = new Agent({
    factory(origin) {
      const proxy = proxyFor(String(origin));
      return proxy ? new ProxyAgent({ uri: proxy.href, ...timeouts }) : new Agent(timeouts);
    },
  }).compose((dispatch) => (request, handler) => {
    aimAt(String(request.origin));
    return dispatch(request, handler);
  });
  const route: DownloadRoute = { dispatcher, host: '' };
  function aimAt(address: string): void {
    [route.host, route.proxy] = [new URL(address).host, proxyFor(address)?.host];
  }
  aimAt(url);
  return route;
}

function innermost(error: unknown): unknown {
  const inner = error instanceof AggregateError ? error.errors[0] : error instanceof Error && error.cause;
  return inner ? innermost(inner) : error;
}

/** `cause` is a clause for the user. `isFinal` means that trying again cannot help. */
export function explain(failure: unknown, { host, proxy }: DownloadRoute): { cause: string; isFinal: boolean } {
  const error = innermost(failure);
  const message = messageOf(error);
  const code = String((error as NodeJS.ErrnoException).code);
  const peer = proxy ? `the proxy ${proxy}` : host;
  const hint = proxy ? '' : ' (behind a proxy, set HTTPS_PROXY)';
  const passing = (cause: string) => ({ cause, isFinal: false });
  const final = (cause: string) => ({ cause, isFinal: true });

  const tunnel = /^Proxy response \((\d+)\)/.exec(message)?.[1];
  const status = error instanceof Refusal ? error.status : Number(tunnel);
  if (status === 407) return final(`${peer} wants a name and password: write it as http://NAME:PASSWORD@${proxy}`);
  if (status) {
    const cause = tunnel ? `${peer} answered ${status} when asked for ${host}` : message;
    return { cause, isFinal: status < 500 && status !== 408 && status !== 429 };
  }
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
    const advice = "if a proxy inspects traffic, set NODE_EXTRA_CA_CERTS to its certificate's path";
    return final(`the certificate of ${host} is not trusted (${message}); ${advice}`);
  }
  if (code === 'ENOSPC' || code === 'EDQUOT') return final('the disk is full');
  if (/^(EACCES|EPERM|EROFS|EISDIR)$/.test(code)) return final(`the file cannot be written (${message})`);
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') return passing(`${peer} was not found by its name${hint}`);
  if (code === 'ECONNREFUSED') return passing(`${peer} refused the connection${hint}`);
  if (/CONNECT_TIMEOUT|ETIMEDOUT|UNREACH/.test(code)) return passing(`${peer} could not be reached${hint}`);
  if (/TIMEOUT/.test(code)) return passing(`${peer} stopped answering`);
  if (/SOCKET|ECONNRESET|EPIPE|LENGTH_MISMATCH/.test(code)) return passing(`the connection to ${peer} was cut`);
  return passing(`the request to ${host} failed (${message})`);
}
