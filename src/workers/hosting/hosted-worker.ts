/**
 * In Firefox, a worker that starts another can deadlock while a debugger or WebDriver is listening: parent and child
 * wait on one condition variable, and only one is woken (`WorkerPrivate::WaitForIsDebuggerRegistered`). The page never
 * waits so. There the page therefore starts every worker, and parent and child talk over a port.
 */

/** Asks the page to start a module worker. */
export interface Order {
  url: string;
  name?: string;
  /** The child's end of its messages. */
  port: MessagePort;
  /** The page's end of a channel that takes "terminate" to it, and the text of an uncaught error back. */
  control: MessagePort;
}

export function portsOf({ port, control }: Order): MessagePort[] {
  return [port, control];
}

/** What its parent holds of a worker that the page starts. */
export class HostedWorker extends EventTarget implements Worker {
  onmessage: Worker['onmessage'] = null;
  onmessageerror: Worker['onmessageerror'] = null;
  onerror: Worker['onerror'] = null;
  readonly #port: MessagePort;
  readonly #control: MessagePort;

  constructor(url: string | URL, name: string | undefined, place: (order: Order) => void) {
    super();
    const messages = new MessageChannel();
    const control = new MessageChannel();
    this.#port = messages.port1;
    this.#control = control.port1;
    this.#port.onmessage = ({ data }: MessageEvent<unknown>) => {
      const event = new MessageEvent('message', { data });
      this.onmessage?.(event);
      this.dispatchEvent(event);
    };
    this.#control.onmessage = ({ data: message }: MessageEvent<string>) => {
      const event = new ErrorEvent('error', { message, cancelable: true });
      this.onerror?.(event);
      if (this.dispatchEvent(event) && !this.onerror) reportError(new Error(message));
    };
    place({ url: new URL(url, location.href).href, name, port: messages.port2, control: control.port2 });
  }

  postMessage(message: unknown, options?: Transferable[] | StructuredSerializeOptions): void {
    this.#port.postMessage(message, options as StructuredSerializeOptions);
  }

  terminate(): void {
    this.#control.postMessage('terminate');
    this.#port.onmessage = this.#control.onmessage = null;
  }
}
