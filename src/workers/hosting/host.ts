/** The page's side of hosted workers (see hosted-worker.ts). */
import { HostedWorker, type Order } from './hosted-worker.ts';
import type { Launch } from './shell.worker.ts';

/** Starts a module worker from the page. In Firefox the page also starts that worker's workers, and theirs. */
export function startWorker(url: string, name: string): Worker {
  if (!navigator.userAgent.includes('Firefox/')) return new Worker(url, { type: 'module', name });
  return new HostedWorker(url, name, (order) => void fill(order, new Set()));
}

/** `siblings` holds what ends each living child of the same parent. */
function fill({ url, name, port, control }: Order, siblings: Set<() => void>): void {
  const worker = new Worker(new URL('./shell.worker.ts', import.meta.url), /* @vite-ignore */ { type: 'module', name });
  const children = new Set<() => void>();
  const orders = new MessageChannel();

  function end(): void {
    siblings.delete(end);
    orders.port1.onmessage = null;
    for (const endChild of children) endChild();
    worker.terminate();
    for (const open of [orders.port1, control]) open.close();
  }

  siblings.add(end);
  control.onmessage = end;
  orders.port1.onmessage = ({ data }: MessageEvent<Order>) => fill(data, children);
  worker.onerror = (event) => {
    event.preventDefault();
    control.postMessage(event.message ?? '');
  };
  worker.postMessage({ url, port, orders: orders.port2 } satisfies Launch, [port, orders.port2]);
}
