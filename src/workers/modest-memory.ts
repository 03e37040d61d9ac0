/** In pages of 64 KiB: 256 MiB. */
const LEAST_MAXIMUM = 4096;

/**
 * onnxruntime asks for a shared memory that may grow to 4 GiB. iOS reserves all of that at once, and may refuse
 * (onnxruntime issue 22086). A module accepts a memory with a lower maximum, so this halves it until it is granted.
 */
export function modest(Memory: typeof WebAssembly.Memory): typeof WebAssembly.Memory {
  function allocate(wanted: WebAssembly.MemoryDescriptor): WebAssembly.Memory {
    try {
      return new Memory(wanted);
    } catch (error) {
      const maximum = Math.floor((wanted.maximum ?? 0) / 2);
      if (!(error instanceof RangeError) || maximum < Math.max(LEAST_MAXIMUM, wanted.initial)) throw error;
      return allocate({ ...wanted, maximum });
    }
  }
  return new Proxy(Memory, { construct: (_, [wanted]: [WebAssembly.MemoryDescriptor]) => allocate(wanted) });
}
