/** The means by which no wait is endless: a timer for silence, and a sign of life that resets it. */

const TICK_MS = 1000;

/** Like `setTimeout`, but time in which the device sleeps or this thread is blocked does not count. Returns a cancel. */
export function afterWaiting(ms: number, action: () => void): () => void {
  const tick = Math.min(ms, TICK_MS);
  let waited = 0;
  const timer = setInterval(() => {
    if ((waited += tick) < ms) return;
    clearInterval(timer);
    action();
  }, tick);
  return () => clearInterval(timer);
}

let send: (() => void) | undefined;
let lastSent = -Infinity;

/** Tells whoever watches this worker that its work is moving. Cheap enough to call for each frame or chunk. */
export function pulse(): void {
  if (!send || performance.now() - lastSent < TICK_MS) return;
  lastSent = performance.now();
  send();
}

export function sendPulsesTo(listener: () => void): void {
  send = listener;
}
