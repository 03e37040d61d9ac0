import { download as fetchInTime } from '../../base/download.ts';
import type { Asset } from '../protocol.ts';

export interface Download {
  /** Each reader takes a clone, which starts from the first byte. */
  response: Promise<Response>;
  /** Settles when the file is stored, or cannot be. */
  stored: Promise<void>;
  receivedBytes: number;
  /** Whether the app is waiting for it. */
  isUrgent: boolean;
}

type Store = (asset: Asset, response: Response) => Promise<void>;

/** A download that stalls must end, or all who ask for its file would wait on it for ever. */
const STALL_MS = 30_000;

/** Hosts often get these wrong, and browsers insist on them. */
const TYPES: Record<string, string | undefined> = { wasm: 'application/wasm', mjs: 'text/javascript' };

/** Fetches each file once, however many ask for it. Background downloads stand still while an urgent one runs. */
export class Downloads {
  readonly #base: string;
  readonly #store: Store;
  readonly #running = new Map<Asset, Download>();
  #change = Promise.withResolvers<void>();

  constructor(base: string, store: Store) {
    this.#base = base;
    this.#store = store;
  }

  running(asset: Asset): Download | undefined {
    return this.#running.get(asset);
  }

  get(asset: Asset, isUrgent: boolean): Download {
    const download = this.#running.get(asset) ?? this.#start(asset, isUrgent);
    download.isUrgent ||= isUrgent;
    this.#announce();
    return download;
  }

  #start(asset: Asset, isUrgent: boolean): Download {
    const response = Promise.resolve().then(() => this.#fetch(asset, download));
    const stored = response.then((shared) => this.#store(asset, shared.clone()));
    const download: Download = { response, stored, receivedBytes: 0, isUrgent };
    const finish = () => {
      this.#running.delete(asset);
      this.#announce();
    };
    stored.then(finish, finish);
    this.#running.set(asset, download);
    return download;
  }

  async #fetch(asset: Asset, download: Download): Promise<Response> {
    await this.#turnOf(download);
    // A file that the page fetched before this worker existed is revalidated, not downloaded again.
    const priority = download.isUrgent ? 'high' : 'low';
    const response = await fetchInTime(new URL(asset.url, this.#base), { cache: 'no-cache', priority }, STALL_MS);
    if (!response.ok || !response.body) return response;
    const gate = new TransformStream<Uint8Array, Uint8Array>({
      transform: async (chunk, controller) => {
        await this.#turnOf(download);
        download.receivedBytes += chunk.length;
        controller.enqueue(chunk);
      },
    });
    const type = TYPES[asset.url.split('.').pop()!] ?? response.headers.get('Content-Type');
    const headers = { 'Content-Type': type ?? 'application/octet-stream', 'Content-Length': String(asset.bytes) };
    return new Response(response.body.pipeThrough(gate), { headers });
  }

  async #turnOf(download: Download): Promise<void> {
    while (!download.isUrgent && [...this.#running.values()].some((other) => other.isUrgent)) {
      await this.#change.promise;
    }
  }

  #announce(): void {
    this.#change.resolve();
    this.#change = Promise.withResolvers();
  }
}
