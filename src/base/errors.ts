/** Stable names for what went wrong. The page words its advice by them, and `input` is exit status 2. */
export type ErrorCode =
  'input' | 'other-footage' | 'quota' | 'locked' | 'newer-version' | 'download' | 'device-lost' | 'worker-crashed';

/** A failure whose message is written for the user. */
export class MaskreelError extends Error {
  override name = 'MaskreelError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** The user's file or request is at fault. The message names the file and the cause. */
export class InputError extends MaskreelError {
  override name = 'InputError';

  constructor(message: string, options?: ErrorOptions) {
    super('input', message, options);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function isAbort(error: unknown): boolean {
  return error instanceof Error && error.name === 'AbortError';
}
