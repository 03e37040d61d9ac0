import { untrack } from 'svelte';
import { clamp } from '../../../base/geometry.ts';
import type { EditorParts } from './editor.ts';

/** On opening, and whenever the trim changes, the timeline shows that part and the playhead goes into it. */
export function followTrim({ project, playhead, timeScale }: EditorParts): void {
  const first = $derived(project.trim.first);
  const last = $derived(project.trim.last);
  $effect(() => {
    const [from, to] = [first, last];
    untrack(() => {
      timeScale.zoom(timeScale.span / (1.1 * (to - from + 1)), from);
      timeScale.scrollTo((from + to + 1 - timeScale.span) / 2);
      if (playhead.frame < from || playhead.frame > to) playhead.goTo(clamp(playhead.frame, from, to));
    });
  });
}
