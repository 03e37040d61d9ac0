import { lookKey } from '../../../media/look.ts';
import type { Project } from '../../state/project.svelte.ts';

/** Changes whenever the footage or an object would be drawn differently. */
export function appearanceOf(project: Project): string {
  const objects = project.state.objects.map(({ id, colour, hidden, band }) => [id, colour, hidden, band]);
  return JSON.stringify([project.source === 'missing', lookKey(project.state.settings), objects]);
}
