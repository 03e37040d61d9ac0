/** Every frame is squeezed to this size, whatever its shape. */
export const THUMBNAIL = { width: 64, height: 40 };
