/** The app's files that the build cuts in two, since some hosts, such as Cloudflare Pages, take no file over 25 MiB. */
const SPLIT = /(^|\/)(sam-tiny\.safetensors|(ffmpeg-core|ort-wasm-simd-threaded\.asyncify)-[\w-]+\.wasm)$/;

/** The files that hold `path` in a built app, in order. They keep its extension, by which hosts choose to compress. */
export function piecesOf(path: string): string[] {
  return SPLIT.test(path) ? [1, 2].map((piece) => path.replace(/\.\w+$/, `.${piece}$&`)) : [path];
}
