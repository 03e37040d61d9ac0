/** What a file's extension says that it is. */
import { extensionOf } from './files.ts';

const PICTURES = new Set('jpg jpeg jpe jfif png apng webp bmp tif tiff avif exr dpx'.split(' '));
const VIDEOS = new Set(
  'mp4 m4v mov qt webm mkv avi ts mts m2ts m2t gif mpg mpeg vob wmv asf flv 3gp 3g2 ogv mxf y4m dv ivf'.split(' '),
);

export function isPictureName(path: string): boolean {
  return PICTURES.has(extensionOf(path));
}

export function isVideoName(path: string): boolean {
  return VIDEOS.has(extensionOf(path));
}
