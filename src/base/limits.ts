/** Input past these is refused before anything is allocated for it. */
export const LIMITS = {
  /** Pixels along one side of a frame or mask. */
  side: 16_384,
  /** Pixels in a frame or mask: twice an 8K frame. */
  pixels: 8192 * 8192,
  /** Four hours at 60 frames a second. */
  frames: 864_000,
  /** Ids are 1 to this, which a 16-bit PNG holds. */
  objects: 65_535,
  /** The largest id in an 8-bit PNG, which keeps 0 for background and 255 for void. */
  paletteIds: 254,
} as const;
