/** Runs a worker's script as if its parent had started it (see hosted-worker.ts). */
import { HostedWorker, portsOf } from './hosted-worker.ts';

export interface Launch {
  url: string;
  /** To the parent. */
  port: MessagePort;
  /** To the page, for this worker's own workers. */
  orders: MessagePort;
}

async function launch({ url, port, orders }: Launch): Promise<void> {
  self.postMessage = port.postMessage.bind(port) as typeof self.postMessage;
  // The global is replaced because onnxruntime starts its threads itself.
  self.Worker = new Proxy(Worker, {
    construct: (Native, [script, options]: ConstructorParameters<typeof Worker>) =>
      options?.type === 'module'
        ? new HostedWorker(script, options.name, (order) => orders.postMessage(order, portsOf(order)))
        : new Native(script, options),
  });
  await import(/* @vite-ignore */ url);
  port.onmessage = ({ data }: MessageEvent<unknown>) => self.dispatchEvent(new MessageEvent('message', { data }));
}

self.addEventListener('message', ({ data }: MessageEvent<Launch>) => void launch(data).catch(reportError), {
  once: true,
});
