/**
 * The data half of Python's pickle format, protocols 2 to 5. Tuples and lists become arrays, and dictionaries maps.
 * A pickle can name any function; here a name means only what the caller's `global` makes of it.
 */
import { type ByteReader, FileFault } from './byte-reader.ts';

export interface PickleHooks {
  /** The meaning of a dotted name. A function is called with the array of its arguments. Throws to refuse. */
  global(name: string): unknown;
  persistent(id: unknown): unknown;
}

export function damaged(cause: string): FileFault {
  return new FileFault(`is damaged: ${cause}`);
}

class Machine {
  stack: unknown[] = [];
  readonly memo = new Map<number, unknown>();
  readonly #outerStacks: unknown[][] = [];
  readonly input: ByteReader;
  readonly hooks: PickleHooks;

  constructor(input: ByteReader, hooks: PickleHooks) {
    this.input = input;
    this.hooks = hooks;
  }

  push(value: unknown): void {
    this.stack.push(value);
  }

  take(count: number): unknown[] {
    if (this.stack.length < count) throw damaged('its index uses a value that it never gave');
    return this.stack.splice(-count);
  }

  top(): unknown {
    const [value] = this.take(1);
    this.push(value);
    return value;
  }

  mark(): void {
    this.#outerStacks.push(this.stack);
    this.stack = [];
  }

  takeMarked(): unknown[] {
    const items = this.stack;
    const outer = this.#outerStacks.pop();
    if (!outer) throw damaged('its index closes a list that it never opened');
    this.stack = outer;
    return items;
  }

  recall(slot: number): void {
    if (!this.memo.has(slot)) throw damaged('its index refers to a value that it never gave');
    this.push(this.memo.get(slot));
  }

  append(items: unknown[]): void {
    const list = this.top();
    if (!Array.isArray(list)) throw damaged('its index appends to something that is no list');
    for (const item of items) list.push(item);
  }

  setItems(pairs: unknown[]): void {
    const map = this.top();
    if (!(map instanceof Map) || pairs.length % 2) throw damaged('its index has a malformed dictionary');
    for (let i = 0; i < pairs.length; i += 2) map.set(pairs[i], pairs[i + 1]);
  }

  call([callee, parameters]: unknown[]): void {
    if (typeof callee !== 'function' || !Array.isArray(parameters)) throw damaged('its index has a malformed object');
    this.push(callee(parameters));
  }

  global([module, name]: unknown[]): void {
    if (typeof module !== 'string' || typeof name !== 'string') throw damaged('its index has a malformed name');
    this.push(this.hooks.global(`${module}.${name}`));
  }

  text(lengthSize: number): void {
    this.push(this.input.text(this.input.unsigned(lengthSize)));
  }

  integer(size: number): void {
    const value = this.input.signed(size);
    this.push(Number.isSafeInteger(Number(value)) ? Number(value) : value);
  }
}

const STOP = 0x2e;

const OPCODES: Partial<Record<number, (m: Machine) => unknown>> = {
  0x80: /* PROTO */ (m) => m.input.bytes(1),
  0x95: /* FRAME */ (m) => m.input.bytes(8),
  0x28: /* MARK */ (m) => m.mark(),
  0x4e: /* NONE */ (m) => m.push(null),
  0x88: /* NEWTRUE */ (m) => m.push(true),
  0x89: /* NEWFALSE */ (m) => m.push(false),
  0x4b: /* BININT1 */ (m) => m.push(m.input.unsigned(1)),
  0x4d: /* BININT2 */ (m) => m.push(m.input.unsigned(2)),
  0x4a: /* BININT */ (m) => m.integer(4),
  0x8a: /* LONG1 */ (m) => m.integer(m.input.unsigned(1)),
  0x47: /* BINFLOAT */ (m) => m.push(m.input.bigEndianDouble()),
  0x55: /* SHORT_BINSTRING */ (m) => m.text(1),
  0x54: /* BINSTRING */ (m) => m.text(4),
  0x8c: /* SHORT_BINUNICODE */ (m) => m.text(1),
  0x58: /* BINUNICODE */ (m) => m.text(4),
  0x29: /* EMPTY_TUPLE */ (m) => m.push([]),
  0x85: /* TUPLE1 */ (m) => m.push(m.take(1)),
  0x86: /* TUPLE2 */ (m) => m.push(m.take(2)),
  0x87: /* TUPLE3 */ (m) => m.push(m.take(3)),
  0x74: /* TUPLE */ (m) => m.push(m.takeMarked()),
  0x5d: /* EMPTY_LIST */ (m) => m.push([]),
  0x61: /* APPEND */ (m) => m.append(m.take(1)),
  0x65: /* APPENDS */ (m) => m.append(m.takeMarked()),
  0x7d: /* EMPTY_DICT */ (m) => m.push(new Map()),
  0x73: /* SETITEM */ (m) => m.setItems(m.take(2)),
  0x75: /* SETITEMS */ (m) => m.setItems(m.takeMarked()),
  0x71: /* BINPUT */ (m) => m.memo.set(m.input.unsigned(1), m.top()),
  0x72: /* LONG_BINPUT */ (m) => m.memo.set(m.input.unsigned(4), m.top()),
  0x94: /* MEMOIZE */ (m) => m.memo.set(m.memo.size, m.top()),
  0x68: /* BINGET */ (m) => m.recall(m.input.unsigned(1)),
  0x6a: /* LONG_BINGET */ (m) => m.recall(m.input.unsigned(4)),
  0x63: /* GLOBAL */ (m) => m.global([m.input.line(), m.input.line()]),
  0x93: /* STACK_GLOBAL */ (m) => m.global(m.take(2)),
  0x52: /* REDUCE */ (m) => m.call(m.take(2)),
  // NodeAttributes, such as a state dict's `_metadata`, are of no use here.
  0x62: /* BUILD */ (m) => m.take(1),
  0x51: /* BINPERSID */ (m) => m.push(m.hooks.persistent(m.take(1)[0])),
};

/** Reads one pickle, and leaves `input` just after it. */
export function unpickle(input: ByteReader, hooks: PickleHooks): unknown {
  const machine = new Machine(input, hooks);
  for (let opcode = input.unsigned(1); opcode !== STOP; opcode = input.unsigned(1)) {
    const step = OPCODES[opcode];
    if (!step) throw damaged(`its index has an instruction (0x${opcode.toString(16)}) that weights never need`);
    step(machine);
  }
  return machine.top();
}
