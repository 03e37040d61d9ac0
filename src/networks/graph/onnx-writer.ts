/** The few messages of onnx.proto that we write. Numbers are that schema's field numbers. */
import { PbfWriter } from 'pbf';
import type { OnnxModel } from '../../runtime/contract.ts';
import type { HostTensor, NumberArray } from '../../runtime/tensor.ts';
import type { Shape } from './shapes.ts';

export const ELEMENT_TYPES = { float32: 1, uint8: 2, int8: 3, int32: 6, int64: 7, bool: 9, float16: 10 } as const;
export type ElementType = keyof typeof ELEMENT_TYPES;

/** Numbers are integers; write `{ float: 0.2 }` for a real one. */
export type OnnxAttribute = number | string | readonly number[] | { float: number };

export interface NodeRecord {
  /** An operator of opset 20, or `com.microsoft.Name`. */
  op: string;
  inputs: string[];
  outputs: string[];
  attributes: Record<string, OnnxAttribute | undefined>;
}

export interface Port {
  name: string;
  type: ElementType;
  shape?: Shape;
}

export interface GraphRecord {
  name: string;
  nodes: NodeRecord[];
  constants: Map<string, HostTensor>;
  inputs: Port[];
  outputs: Port[];
}

/** Larger constants stay out of the file. Shape inference needs the small ones in it. */
const INLINE_BYTES = 4096;

export function typeOf(data: NumberArray): ElementType {
  if (data instanceof Float32Array) return 'float32';
  if (data instanceof BigInt64Array) return 'int64';
  if (data instanceof Int32Array) return 'int32';
  return data instanceof Int8Array ? 'int8' : 'uint8';
}

export function writeOnnx(graph: GraphRecord): OnnxModel {
  const pbf = new PbfWriter();
  const externalData: OnnxModel['externalData'] = [];
  const message = (field: number, write: () => void): void => pbf.writeMessage(field, write, undefined);

  function attribute(name: string, value: OnnxAttribute): void {
    pbf.writeStringField(1, name);
    if (typeof value === 'number') pbf.writeVarintField(3, value);
    else if (typeof value === 'string') pbf.writeStringField(4, value);
    else if ('float' in value) pbf.writeFloatField(2, value.float);
    else for (const item of value) pbf.writeVarintField(8, item);
    pbf.writeVarintField(20, typeof value === 'number' ? 2 : typeof value === 'string' ? 3 : 'float' in value ? 1 : 7);
  }

  function node({ op, inputs, outputs, attributes }: NodeRecord): void {
    const dot = op.lastIndexOf('.');
    for (const input of inputs) pbf.writeStringField(1, input);
    for (const output of outputs) pbf.writeStringField(2, output);
    pbf.writeStringField(3, outputs[0]);
    pbf.writeStringField(4, op.slice(dot + 1));
    for (const [name, value] of Object.entries(attributes)) {
      if (value !== undefined) message(5, () => attribute(name, value));
    }
    if (dot > 0) pbf.writeStringField(7, op.slice(0, dot));
  }

  function constant(name: string, { data, shape }: HostTensor): void {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    for (const side of shape) pbf.writeVarintField(1, side);
    pbf.writeVarintField(2, ELEMENT_TYPES[typeOf(data)]);
    pbf.writeStringField(8, name);
    if (bytes.length <= INLINE_BYTES) return pbf.writeBytesField(9, bytes);
    externalData.push({ path: name, data: bytes });
    for (const [key, value] of Object.entries({ location: name, offset: 0, length: bytes.length })) {
      message(13, () => {
        pbf.writeStringField(1, key);
        pbf.writeStringField(2, String(value));
      });
    }
    pbf.writeVarintField(14, 1);
  }

  function port({ name, type, shape }: Port): void {
    const side = (size: number, axis: number): void =>
      message(1, () => (size < 0 ? pbf.writeStringField(2, `${name}_${axis}`) : pbf.writeVarintField(1, size)));
    pbf.writeStringField(1, name);
    message(2, () =>
      message(1, () => {
        pbf.writeVarintField(1, ELEMENT_TYPES[type]);
        if (shape) message(2, () => shape.forEach(side));
      }),
    );
  }

  pbf.writeVarintField(1, 9);
  message(7, () => {
    for (const record of graph.nodes) message(1, () => node(record));
    pbf.writeStringField(2, graph.name);
    for (const [name, tensor] of graph.constants) message(5, () => constant(name, tensor));
    for (const input of graph.inputs) message(11, () => port(input));
    for (const output of graph.outputs) message(12, () => port(output));
  });
  for (const [domain, version] of Object.entries({ '': 20, 'com.microsoft': 1 })) {
    message(8, () => {
      pbf.writeStringField(1, domain);
      pbf.writeVarintField(2, version);
    });
  }
  return { name: graph.name, bytes: pbf.finish(), externalData };
}
