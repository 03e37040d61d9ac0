/** The few things that a PyTorch file may hold besides plain data: storages, and tensors that view them. */
import { elementCount } from '../../runtime/tensor.ts';
import { FileFault } from './byte-reader.ts';
import { STORED_TYPES, type StoredType } from './element-types.ts';
import { damaged, type PickleHooks } from './pickle.ts';

const STORAGE_TYPES = {
  Double: 'F64',
  Float: 'F32',
  Half: 'F16',
  BFloat16: 'BF16',
  Long: 'I64',
  Int: 'I32',
  Char: 'I8',
  Byte: 'U8',
  Bool: 'BOOL',
};

function isElementType(value: unknown): value is StoredType {
  return [...STORED_TYPES.values()].includes(value as StoredType);
}

export class TorchStorage {
  readonly key: string;
  readonly type: StoredType;
  readonly length: number;

  constructor(id: unknown) {
    const [tag, type, key, , length, view] = Array.isArray(id) ? id : [];
    if (tag !== 'storage' || !isElementType(type) || typeof key !== 'string' || !isCount(length) || view) {
      throw damaged('its index has a malformed storage');
    }
    this.key = key;
    this.type = type;
    this.length = length;
  }

  get byteLength(): number {
    return this.length * this.type.bytes;
  }
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

const MOST_AXES = 8;

function isCounts(value: unknown): value is number[] {
  return Array.isArray(value) && value.length <= MOST_AXES && value.every(isCount);
}

export class TorchTensor {
  readonly storage: TorchStorage;
  readonly shape: number[];
  readonly length: number;
  readonly #offset: number;
  readonly #strides: number[];

  constructor([storage, offset, shape, strides]: unknown[]) {
    const wellFormed = isCount(offset) && isCounts(shape) && isCounts(strides) && shape.length === strides.length;
    if (!(storage instanceof TorchStorage) || !wellFormed) throw damaged('its index has a malformed tensor');
    this.storage = storage;
    this.shape = [...shape];
    this.length = elementCount(shape);
    this.#offset = offset;
    this.#strides = [...strides];
    if (this.length > storage.length) throw damaged('a tensor is larger than its storage');
    const last = shape.reduce((sum, size, axis) => sum + (size - 1) * strides[axis], offset);
    if (this.length > 0 && last >= storage.length) throw damaged('a tensor reaches past the end of its storage');
  }

  /** This tensor's numbers in row-major order, out of its storage's. */
  select(stored: Float32Array): Float32Array {
    if (this.#isContiguous()) return stored.subarray(this.#offset, this.#offset + this.length);
    return new Float32Array(this.length).map((_, index) => {
      let source = this.#offset;
      for (let axis = this.shape.length - 1, rest = index; axis >= 0; axis--) {
        source += (rest % this.shape[axis]) * this.#strides[axis];
        rest = Math.floor(rest / this.shape[axis]);
      }
      return stored[source];
    });
  }

  #isContiguous(): boolean {
    let expected = 1;
    for (let axis = this.shape.length - 1; axis >= 0; axis--) {
      if (this.shape[axis] > 1 && this.#strides[axis] !== expected) return false;
      expected *= this.shape[axis];
    }
    return true;
  }
}

/** Python 2 gave an ordered dictionary its pairs as an argument; Python 3 sets them afterwards. */
function orderedDict([pairs = []]: unknown[]): Map<unknown, unknown> {
  if (!Array.isArray(pairs) || !pairs.every(Array.isArray)) throw damaged('its index has a malformed dictionary');
  // Emptied, so that a small file cannot have one long list copied again and again.
  return new Map(pairs.splice(0).map(([key, value]) => [key, value]));
}

const GLOBALS = new Map<string, unknown>([
  ['collections.OrderedDict', orderedDict],
  // The milestones of a learning-rate schedule, in files that training can resume from.
  ['collections.Counter', ([counts]: unknown[]) => counts],
  ['torch._utils._rebuild_tensor_v2', (parameters: unknown[]) => new TorchTensor(parameters)],
  ['torch._utils._rebuild_parameter', ([tensor]: unknown[]) => tensor],
  ...Object.entries(STORAGE_TYPES).map(([name, type]) => [`torch.${name}Storage`, STORED_TYPES.get(type)] as const),
]);

/** Gives PyTorch's names their meaning, and lists the storages that a pickle mentions. */
export class TorchHooks implements PickleHooks {
  readonly storages = new Map<string, TorchStorage>();

  global(name: string): unknown {
    if (GLOBALS.has(name)) return GLOBALS.get(name);
    throw new FileFault(
      `asks to run Python code (${name.slice(0, 100)}), which Maskreel never does. ` +
        'Save only the weights, with torch.save(model.state_dict(), path)',
    );
  }

  persistent(id: unknown): TorchStorage {
    const storage = new TorchStorage(id);
    if (!this.storages.has(storage.key)) this.storages.set(storage.key, storage);
    return this.storages.get(storage.key) ?? storage;
  }
}
