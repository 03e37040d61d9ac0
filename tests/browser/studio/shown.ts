import { job, type startTab } from './harness.ts';

export async function digestOf(pixels: BufferSource) {
  return btoa(String.fromCharCode(...new Uint8Array(await crypto.subtle.digest('SHA-1', pixels))));
}

/** What a person can see of the open project, with a digest of each object's whole mask on each frame. */
export async function shownBy({ studio }: Awaited<ReturnType<typeof startTab>>) {
  const { frames, state } = await studio.snapshot();
  const digests = [];
  for (const [frame, summary] of frames) {
    for (const id of Object.keys(summary)) digests.push(await digestOf((await studio.mask(frame, Number(id))).data));
  }
  return { undo: state.undo, objects: state.objects, settings: state.settings, frames, digests };
}

/** As `shownBy`, with all else that a project file holds. */
export async function allShownBy(tab: Awaited<ReturnType<typeof startTab>>) {
  const { name, cuts, suggestions, layer } = await tab.state();
  return { ...(await shownBy(tab)), name, cuts, suggestions, layer, attributes: await tab.studio.attributes(job) };
}
