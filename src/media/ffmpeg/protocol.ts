/** The paths that commands read and write. */
export const INPUT = '/source/input';
export const OUTPUT = '/dev/output';

export interface FfmpegCommand {
  program: 'ffmpeg' | 'ffprobe';
  args: string[];
  file: Blob;
  /** Output comes in pieces of this size, but for the last. */
  pieceBytes?: number;
}

export interface Start extends FfmpegCommand {
  module: WebAssembly.Module;
  /** Counts the pieces that have been taken, so that the program can wait. It needs cross-origin isolation. */
  taken?: Int32Array;
}

export type Output = { kind: 'log'; line: string } | { kind: 'piece'; bytes: Uint8Array<ArrayBuffer> };

export type Message = Output | { kind: 'exit' } | { kind: 'crash'; reason: string };
