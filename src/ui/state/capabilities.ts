import { hasSharedMemory } from '../../base/device.ts';

/** What this browser offers, and what each lack means for the user. */
export interface Capability {
  name: string;
  present: boolean;
  /** Maskreel cannot start without it. */
  required: boolean;
  explanation: string;
}

/** A module whose one function returns a v128 made by `i8x16.splat`. */
const SIMD_MODULE = Uint8Array.from([
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
]);

const UPDATE = 'Maskreel needs at least Chrome or Edge 119, Firefox 124, or Safari 17.4.';

function capability(name: string, present: boolean, required: boolean, use: string, lack: string): Capability {
  return { name, present, required, explanation: present ? use : lack };
}

export function requiredCapabilities(): Capability[] {
  return [
    capability(
      'Secure address',
      isSecureContext,
      true,
      'The browser lets this page store projects safely.',
      'Browsers keep storage and the graphics card from plain http:// pages. Open Maskreel through https:// or localhost.',
    ),
    capability(
      'A recent browser',
      'any' in AbortSignal && 'withResolvers' in Promise,
      true,
      'It has all the JavaScript that Maskreel uses.',
      `This browser is too old. ${UPDATE}`,
    ),
    capability(
      'WebAssembly with SIMD',
      'WebAssembly' in globalThis && WebAssembly.validate(SIMD_MODULE),
      true,
      'The models can run on the processor.',
      `The models cannot run in this browser. ${UPDATE}`,
    ),
    capability(
      'Background drawing',
      typeof Worker === 'function' && typeof OffscreenCanvas === 'function',
      true,
      'Heavy work stays off the page, so it never freezes.',
      `This browser cannot draw frames in the background. ${UPDATE}`,
    ),
    capability(
      'Storage',
      typeof indexedDB === 'object' && indexedDB !== null,
      true,
      'Every edit is saved on this device.',
      'This browser offers no storage, so nothing could be saved. Allow site data for this page.',
    ),
  ];
}

export async function optionalCapabilities(): Promise<Capability[]> {
  const adapter = await navigator.gpu?.requestAdapter().catch(() => null);
  return [
    capability(
      'Graphics card (WebGPU)',
      Boolean(adapter && !adapter.info?.isFallbackAdapter),
      false,
      'Tracking can run on the graphics card.',
      'The browser offers no graphics card, so tracking runs on the processor. The masks are the same, but come more slowly.',
    ),
    capability(
      'Several threads',
      hasSharedMemory(),
      false,
      'The processor’s cores share the work.',
      `Only one core can be used. ${crossOriginIsolated ? 'This browser has no shared memory.' : 'Reloading the page once usually turns the others on.'}`,
    ),
    capability(
      'Video decoding (WebCodecs)',
      typeof VideoDecoder === 'function',
      false,
      'Common videos are decoded by the browser, and the rest by ffmpeg.',
      'All videos are decoded by ffmpeg, which makes scrubbing slower.',
    ),
  ];
}
