/** The constructor's arguments, which a RITM checkpoint stores beside its weights. */
import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { IMAGENET } from '../parts/planes.ts';
import type { Checkpoint } from '../weights/checkpoint.ts';

const Stored = v.object({
  class: v.pipe(v.string(), v.regex(/\.HRNetModel$/)),
  params: v.record(v.string(), v.object({ value: v.optional(v.unknown()) })),
});

const Positive = v.pipe(v.number(), v.finite(), v.gtValue(0));
const Colours = (item: v.GenericSchema<number>) => v.pipe(v.array(item), v.length(3));

/** The options that the tensors do not tell. The defaults are the published models', for a file saved without its config. */
const Options = v.object({
  norm_radius: v.optional(Positive, 5),
  use_disks: v.optional(v.boolean(), true),
  use_leaky_relu: v.optional(v.boolean(), true),
  norm_mean_std: v.optional(v.tuple([Colours(v.pipe(v.number(), v.finite())), Colours(Positive)]), [
    [...IMAGENET.mean],
    [...IMAGENET.deviation],
  ]),
  // Experiments that no published checkpoint uses.
  binary_prev_mask: v.optional(v.literal(false)),
  use_rgb_conv: v.optional(v.literal(false)),
  conv_extend: v.optional(v.literal(false)),
  clicks_groups: v.optional(v.null()),
});

export function readOptions({ weights, config }: Checkpoint): v.InferOutput<typeof Options> {
  function parse<Schema extends v.GenericSchema>(schema: Schema, value: unknown): v.InferOutput<Schema> {
    const result = v.safeParse(schema, value);
    if (result.success) return result.output;
    const [issue] = result.issues;
    const setting = `"${v.getDotPath(issue) ?? 'config'}" is ${issue.received.slice(0, 100)}`;
    throw new InputError(`${weights.source} is a kind of RITM that Maskreel does not run: its ${setting}.`);
  }
  const params = config === undefined ? {} : parse(Stored, config).params;
  return parse(Options, Object.fromEntries(Object.entries(params).map(([name, { value }]) => [name, value])));
}
