import { InputError, isAbort, MaskreelError, messageOf } from '../../base/errors.ts';

/** Turns whatever a parser or its library throws into a refusal that names the file. `format` is such as "TIFF". */
export async function namingDamage<T>(path: string, format: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (cause) {
    if (cause instanceof MaskreelError || isAbort(cause)) throw cause;
    const reason = cause instanceof RangeError ? 'it is cut short' : messageOf(cause).replace(/\.$/, '');
    throw new InputError(`${path} is a damaged ${format} file: ${reason}.`, { cause });
  }
}
