import { expect, test } from 'vitest';
import { modest } from '../../../src/workers/modest-memory.ts';

const ONNXRUNTIME = { initial: 256, maximum: 65_536, shared: true };

function deviceThatGrants(pages: number) {
  return modest(
    class extends WebAssembly.Memory {
      constructor(readonly wanted: WebAssembly.MemoryDescriptor) {
        if (wanted.maximum! > pages) throw new RangeError('Out of memory');
        super(wanted);
      }
    },
  );
}

test.each([
  [65_536, 65_536],
  [20_000, 16_384],
])('a device that grants %i pages gives a memory of up to %i', (pages, maximum) => {
  expect(new (deviceThatGrants(pages))(ONNXRUNTIME)).toMatchObject({ wanted: { ...ONNXRUNTIME, maximum } });
});

test('a device with too little for any model says so', () => {
  expect(() => new (deviceThatGrants(1000))(ONNXRUNTIME)).toThrow('Out of memory');
});
