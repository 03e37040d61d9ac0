import type { RenderRequest } from '../../../studio/contract.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import { attempt } from '../../state/problems.ts';

/** A picture must have been wanted this long, so that scrubbing starts no matting. */
const PAUSE_MS = 200;

/**
 * Follows a draft with the picture that an export would hold, if the view has matting. `receive` gets the bitmap, or
 * nothing if that failed. Returns a function that drops the request, or undefined if there is nothing to refine.
 */
export function refinePicture(
  studio: Studio,
  request: RenderRequest & { viewer: string },
  receive: (bitmap: ImageBitmap | undefined) => void,
): (() => void) | undefined {
  if (!request.view?.matting) return undefined;
  let dropped = false;
  const timer = setTimeout(async () => {
    const rendering = studio.render({ ...request, exact: true });
    await Promise.allSettled([rendering]);
    if (dropped) rendering.then((bitmap) => bitmap.close()).catch(() => {});
    else receive(await attempt(rendering));
  }, PAUSE_MS);
  return () => {
    dropped = true;
    clearTimeout(timer);
  };
}
