/** The open project and frame live in the address, so that a reload or a bookmark returns to them. */
export interface Route {
  project?: string;
  /** Shown if no project is. */
  collection?: string;
  frame: number;
}

export function parseRoute(hash: string): Route {
  const fields = new URLSearchParams(hash.replace(/^#/, ''));
  const frame = Number(fields.get('frame'));
  return {
    project: fields.get('project') || undefined,
    collection: fields.get('collection') || undefined,
    frame: Number.isInteger(frame) && frame > 0 ? frame : 0,
  };
}

export function formatRoute({ project, collection, frame }: Route): string {
  if (!project) return collection ? `#${new URLSearchParams({ collection })}` : '#';
  return `#${new URLSearchParams(frame > 0 ? { project, frame: String(frame) } : { project })}`;
}
