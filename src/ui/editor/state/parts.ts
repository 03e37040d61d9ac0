import type { Collection } from '../../collection/collection.svelte.ts';
import type { Connection, Studio } from '../../state/connection.svelte.ts';
import type { Project } from '../../state/project.svelte.ts';
import { Classes } from './classes.svelte.ts';
import { Clips } from './clips.svelte.ts';
import { Completeness } from './completeness.svelte.ts';
import { Cuts } from './cuts.svelte.ts';
import { Edits } from './edits.svelte.ts';
import { Hover } from './hover.svelte.ts';
import { PanelLayout } from './layout.svelte.ts';
import { Objects } from './objects.svelte.ts';
import { Picking } from './picking.ts';
import { Playhead } from './playhead.svelte.ts';
import { Points } from './points.svelte.ts';
import { PagePropagation } from './propagation.svelte.ts';
import { Questions } from './questions.svelte.ts';
import { Saving } from './saving.svelte.ts';
import { Shown } from './shown.svelte.ts';
import { Sketch } from './sketch.svelte.ts';
import { StoredSettings } from './stored-settings.svelte.ts';
import { PageSuggestions } from './suggestions.svelte.ts';
import { TimeScale } from './time-scale.svelte.ts';
import { Toolbox } from './toolbox.svelte.ts';
import { ViewOptions } from './view-options.svelte.ts';
import { Viewport } from './viewport.svelte.ts';

/** Makes the state that the whole editor shares. Call it while a component starts: some parts have effects. */
export function createParts(studio: Studio, connection: Connection, project: Project, collection?: Collection) {
  const saving = new Saving();
  const playhead = new Playhead(project);
  const objects = new Objects(studio, project, saving);
  const viewport = new Viewport(project.footage);
  const toolbox = new Toolbox(project.footage);
  const edits = new Edits({ studio, project, saving, objects, playhead, toolbox });
  const propagation = new PagePropagation(studio, project, playhead, edits);
  const shown = new Shown(viewport, playhead);
  const completeness = new Completeness(studio, project, propagation);
  return {
    studio,
    connection,
    project,
    saving,
    playhead,
    objects,
    classes: new Classes(collection, objects),
    clips: new Clips(collection, project.id),
    edits,
    toolbox,
    sketch: new Sketch({ project, toolbox, objects, edits, playhead }),
    points: new Points({ studio, project, toolbox, objects, playhead, viewport, edits }),
    picking: new Picking({ studio, objects, edits, shown }),
    propagation,
    completeness,
    cuts: new Cuts({ studio, project, saving, playhead }),
    questions: new Questions({ studio, project, saving, objects, playhead, propagation, completeness, edits }),
    hover: new Hover({ studio, connection, project, toolbox, objects, playhead, propagation, edits }),
    suggestions: new PageSuggestions(studio, project),
    view: new ViewOptions(studio, project, new StoredSettings(project, edits)),
    viewport,
    shown,
    timeScale: new TimeScale(project.footage.frameCount),
    layout: new PanelLayout(),
  };
}

export type BaseParts = ReturnType<typeof createParts>;
