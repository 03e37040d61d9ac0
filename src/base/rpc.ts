/** Comlink, taught to carry our errors, jobs and streams. Import it from here on both sides of a worker. */
import { type Endpoint, expose as exposeAll, transferHandlers } from 'comlink';
import { type ErrorCode, InputError, MaskreelError, messageOf } from './errors.ts';
import { Job, type Progress } from './job.ts';
import { pulse } from './patience.ts';
import { streamedFileHandler, writableHandler } from './rpc-streams.ts';

export { proxy, transfer, wrap, type Remote } from 'comlink';

const portsOfJobs = new WeakMap<object, MessagePort>();

/** Closes a job's port when its call ends. An open port and its listeners are never collected, on either side. */
export function expose(api: object, endpoint?: Endpoint): void {
  function get(_: object, name: string | symbol): unknown {
    const member: unknown = Reflect.get(api, name);
    if (typeof member !== 'function') return member;
    return async (...given: object[]) => {
      try {
        return await member.apply(api, given);
      } finally {
        for (const one of given) portsOfJobs.get(one)?.close();
      }
    };
  }
  exposeAll(new Proxy({}, { get }), endpoint);
}

interface Thrown {
  name: string;
  message: string;
  stack?: string;
  code?: ErrorCode;
}

function describe(error: unknown): Thrown {
  const { name, stack } = error instanceof Error ? error : new Error();
  return { name, stack, message: messageOf(error), code: error instanceof MaskreelError ? error.code : undefined };
}

function revive({ name, message, stack, code }: Thrown): Error {
  if (code) return code === 'input' ? new InputError(message) : new MaskreelError(code, message);
  return Object.assign(new Error(message), { name, stack });
}

const comlinkThrow = transferHandlers.get('throw')!;
transferHandlers.set('throw', {
  canHandle: (value): value is unknown => comlinkThrow.canHandle(value),
  serialize: (thrown) => [describe((thrown as { value: unknown }).value), []],
  deserialize(thrown) {
    throw revive(thrown as Thrown);
  },
});

// A worker that calls back is at work.
const comlinkProxy = transferHandlers.get('proxy')!;
transferHandlers.set('proxy', {
  ...comlinkProxy,
  deserialize(port) {
    (port as MessagePort).addEventListener('message', pulse);
    return comlinkProxy.deserialize(port);
  },
});

// Comlink only looks at top-level arguments, so a stream or a Job must be one.
transferHandlers.set('writable', writableHandler);
transferHandlers.set('streamed-file', streamedFileHandler);
transferHandlers.set('job', {
  canHandle: (value): value is Job => value instanceof Job,
  serialize(value) {
    const { signal, report } = value as Job;
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (event: MessageEvent<Progress>) => report(event.data);
    signal.addEventListener('abort', () => port1.postMessage('abort'), { once: true });
    return [{ port: port2, aborted: signal.aborted }, [port2]];
  },
  deserialize(value) {
    const { port, aborted } = value as { port: MessagePort; aborted: boolean };
    const controller = new AbortController();
    if (aborted) controller.abort();
    port.onmessage = () => controller.abort();
    const job = new Job(controller.signal, (progress) => {
      port.postMessage(progress);
      pulse();
    });
    portsOfJobs.set(job, port);
    return job;
  },
});
