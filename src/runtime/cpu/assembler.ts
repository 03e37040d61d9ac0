/** Just enough of the WebAssembly binary format to write SIMD kernels as TypeScript expressions. */

/** Bytes, nested at will. An expression is its operands followed by its opcode. */
export type Code = number | readonly Code[];

const TYPES = { i32: 0x7f, f32: 0x7d, v128: 0x7b } as const;

function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

function flatten(code: Code): number[] {
  return typeof code === 'number' ? [code] : code.flatMap(flatten);
}

const list = (items: Code[]): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(flatten(code));
const text = (name: string): Code => list([...new TextEncoder().encode(name)]);

const plain =
  (opcode: number) =>
  (...operands: Code[]): Code => [operands, opcode];
const simd =
  (opcode: number) =>
  (...operands: Code[]): Code => [operands, 0xfd, unsigned(opcode)];
const access =
  (opcode: number) =>
  (address: Code, offset = 0, value: Code = []): Code => [address, value, 0xfd, opcode, 0, unsigned(offset)];

const vectorOf = ({ buffer }: ArrayBufferView): Code => [0xfd, 0x0c, [...new Uint8Array(buffer)]];

export const i32 = {
  of: (value: number): Code => [0x41, signed(value)],
  load: (address: Code): Code => [address, 0x28, 0, 0],
  add: plain(0x6a),
  mul: plain(0x6c),
  and: plain(0x71),
  shiftRight: plain(0x76),
  half: (value: Code): Code => i32.shiftRight(value, i32.of(1)),
  /** As unsigned numbers. */
  below: plain(0x49),
  isNegative: (value: Code): Code => [value, 0x41, 0, 0x48],
};

export const v128 = {
  load: access(0x00),
  /** Four bytes, in every lane. */
  loadSplat: access(0x09),
  store: access(0x0b),
  storeLane: (address: Code, offset: number, value: Code, lane = 0): Code => [
    access(0x5a)(address, offset, value),
    lane,
  ],
  /** Lanes 4 to 7 are those of `other`. */
  permuteLanes: (value: Code, lanes: number[], other = value): Code => [
    simd(0x0d)(value, other),
    lanes.map((lane) => [0, 1, 2, 3].map((byte) => 4 * lane + byte)),
  ],
  /** The low 16 bits of eight lanes: 0 to 3 are those of `a`, and 4 to 7 those of `b`. */
  lowHalves: (a: Code, b: Code, lanes: number[]): Code => [
    simd(0x0d)(a, b),
    lanes.map((lane) => [4 * lane, 4 * lane + 1]),
  ],
};

export const f32x4 = {
  /** One number for all lanes, or one for each. */
  of: (value: number | number[]): Code =>
    vectorOf(Array.isArray(value) ? Float32Array.from(value) : new Float32Array(4).fill(value)),
  splat: simd(0x13),
  abs: simd(0xe0),
  sqrt: simd(0xe3),
  add: simd(0xe4),
  sub: simd(0xe5),
  mul: simd(0xe6),
  div: simd(0xe7),
  /** The pseudo-minimum and -maximum, which are one instruction each. */
  min: simd(0xea),
  max: simd(0xeb),
  fromIntegers: simd(0xfa),
};

export const i32x4 = {
  negate: simd(0xa1),
  shiftLeft: simd(0xab),
  add: simd(0xae),
  /** Multiplies eight pairs of 16-bit integers, and adds neighbouring products. */
  dot: simd(0xba),
  sub: simd(0xb1),
  /** Of eight 16-bit integers. */
  addPairs: simd(0x7e),
};

export const i16x8 = { negate: simd(0x81), narrow: simd(0x85), add: simd(0x8e) };

export const i8x16 = { of: (value: number): Code => vectorOf(new Int8Array(16).fill(value)), narrow: simd(0x65) };

/** Relaxed SIMD, which not every browser has. */
export const relaxed = {
  /** a · b + c */
  madd: simd(0x105),
  /** Multiplies signed bytes by bytes of 7 bits, and adds neighbouring products. */
  dot: simd(0x112),
  /** The same, but it adds four products to each 32-bit lane of a third operand. */
  dotAdd: simd(0x113),
};

/** As an expression, it reads the variable. */
export type Variable = readonly [get: 0x20, index: Code];

/** One function under construction. It returns nothing, and works on the imported memory. */
export class Kernel<Parameter extends string = string> {
  readonly parameters: Record<Parameter, Variable>;
  readonly #signature: number[];
  readonly #locals: number[] = [];
  readonly #constants: Code[] = [];
  readonly #body: Code[] = [];

  constructor(parameters: Record<Parameter, 'i32' | 'f32'>) {
    const entries = Object.entries<'i32' | 'f32'>(parameters);
    this.#signature = entries.map(([, type]) => TYPES[type]);
    const variables = entries.map(([name], index) => [name, [0x20, index]]);
    this.parameters = Object.fromEntries(variables) as Record<Parameter, Variable>;
  }

  emit(code: Code): void {
    this.#body.push(code);
  }

  set([, index]: Variable, value: Code): void {
    this.emit([value, 0x21, index]);
  }

  /** Adds to an integer. */
  advance(variable: Variable, by: Code): void {
    this.set(variable, i32.add(variable, typeof by === 'number' ? i32.of(by) : by));
  }

  variable(value: Code, type: keyof typeof TYPES = 'v128'): Variable {
    const variable = this.#declare(type);
    this.set(variable, value);
    return variable;
  }

  /** Floats, made once at the start: engines do not lift constants out of loops. */
  constant(value: number | number[]): Variable {
    const variable = this.#declare('v128');
    this.#constants.push([f32x4.of(value), 0x21, variable[1]]);
    return variable;
  }

  /** Counts from 0 while below `limit`. The body runs at least once. */
  loop(limit: Code, step: number, body: (index: Variable) => void): void {
    const index = this.variable(i32.of(0), 'i32');
    this.repeatWhile(i32.below(index, limit), () => {
      body(index);
      this.advance(index, step);
    });
  }

  /** The body runs at least once. */
  repeatWhile(condition: Code, body: () => void): void {
    this.emit([0x03, 0x40]);
    body();
    this.emit([condition, 0x0d, 0, 0x0b]);
  }

  when(condition: Code, then: () => void, otherwise: () => void = () => {}): void {
    this.emit([condition, 0x04, 0x40]);
    then();
    this.emit(0x05);
    otherwise();
    this.emit(0x0b);
  }

  /** Combines a vector's four lanes, and leaves the result in each. */
  across(combine: (a: Code, b: Code) => Code, value: Variable): Variable {
    const pairs = this.variable(combine(value, v128.permuteLanes(value, [1, 0, 3, 2])));
    return this.variable(combine(pairs, v128.permuteLanes(pairs, [2, 3, 0, 1])));
  }

  get type(): Code {
    return [0x60, list(this.#signature), 0];
  }

  get code(): Code {
    return sized([list(this.#locals.map((type) => [1, type])), this.#constants, this.#body, 0x0b]);
  }

  #declare(type: keyof typeof TYPES): Variable {
    return [0x20, unsigned(this.#signature.length + this.#locals.push(TYPES[type]) - 1)];
  }
}

/** A module that imports `env.memory`, of at most `pages`, and exports the kernels by name. */
export function assemble(
  kernels: Record<string, Pick<Kernel, 'type' | 'code'>>,
  pages: number,
  shared: boolean,
): Uint8Array<ArrayBuffer> {
  const entries = Object.entries(kernels);
  const section = (id: number, items: Code[]): Code => [id, sized(list(items))];
  return Uint8Array.from(
    flatten([
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(
        1,
        entries.map(([, { type }]) => type),
      ),
      section(2, [[text('env'), text('memory'), 0x02, shared ? 0x03 : 0x01, 1, unsigned(pages)]]),
      section(3, [...entries.keys()]),
      section(
        7,
        entries.map(([name], index) => [text(name), 0x00, index]),
      ),
      section(
        10,
        entries.map(([, { code }]) => code),
      ),
    ]),
  );
}
