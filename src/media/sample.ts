/** The sample clip: a reef drawn by code, so that its true masks are known. */
import type { NamedBlob } from '../base/files.ts';
import { emptyLabels } from '../masks/label-map.ts';
import { paintPolygon } from '../masks/paint.ts';
import { davisColour } from '../masks/palette.ts';
import type { LabelMap, ObjectInfo } from '../masks/types.ts';
import { createContext } from './canvas.ts';
import { fishAt } from './sample/fish.ts';
import { drawReef, kelpAt } from './sample/reef.ts';
import { type Figure, SAMPLE_FRAMES, SAMPLE_SIZE } from './sample/shapes.ts';
import { turtleAt } from './sample/turtle.ts';

export { SAMPLE_SIZE };

const FISH = 1;
const TURTLE = 2;

const timeOf = (frame: number) => frame / (SAMPLE_FRAMES - 1);

/** From back to front. */
function figuresAt(frame: number): [label: number, figure: Figure][] {
  const time = timeOf(frame);
  return [
    [TURTLE, turtleAt(time)],
    [FISH, fishAt(time)],
    [0, kelpAt(time)],
  ];
}

/** The frames as JPEG files, and the objects with their masks on the first frame. */
export async function drawSample(): Promise<{ footage: NamedBlob[]; labels: LabelMap; objects: ObjectInfo[] }> {
  const footage = await Promise.all(Array.from({ length: SAMPLE_FRAMES }, (_, frame) => drawFrame(frame)));
  const objects: ObjectInfo[] = [
    { id: FISH, name: 'Clownfish', colour: davisColour(FISH), category: 'fish' },
    { id: TURTLE, name: 'Turtle', colour: davisColour(TURTLE), category: 'turtle' },
  ];
  return { footage, labels: sampleLabels(0), objects };
}

async function drawFrame(frame: number): Promise<NamedBlob> {
  const context = createContext(SAMPLE_SIZE);
  drawReef(context, timeOf(frame));
  for (const [, figure] of figuresAt(frame)) {
    context.save();
    figure.draw(context);
    context.restore();
  }
  const blob = await context.canvas.convertToBlob({ type: 'image/jpeg', quality: 0.93 });
  return { path: `Reef/${String(frame).padStart(5, '0')}.jpg`, blob };
}

/** The true masks of a frame. This needs no canvas. */
export function sampleLabels(frame: number): LabelMap {
  const labels = emptyLabels(SAMPLE_SIZE);
  for (const [label, { outlines }] of figuresAt(frame)) {
    for (const outline of outlines) paintPolygon(labels, outline, label);
  }
  return labels;
}
