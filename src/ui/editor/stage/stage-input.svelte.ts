import { flushSync } from 'svelte';
import { on } from 'svelte/events';
import { type Point, pointDistance } from '../../../base/geometry.ts';
import type { EditorParts } from '../state/editor.ts';
import type { PenPoint, Sketch } from '../state/sketch.svelte.ts';
import { WheelReader, zoomFactor } from './wheel.ts';

const BUTTON = { main: 0, middle: 1, right: 2, penEraser: 5 };
/** In CSS pixels: presses this near are at the same place. */
const REACH = 10;
const LIGHTEST_PRESSURE = 0.1;

type Parts = Pick<
  EditorParts,
  'viewport' | 'sketch' | 'toolbox' | 'playhead' | 'view' | 'shown' | 'points' | 'picking' | 'lookAlikes'
>;

/** Sorts the stage's mouse, pen, touch and wheel events into drawing and moving the picture. */
export class StageInput {
  /** On the stage, while a pointer is over it. */
  pointer = $state.raw<Point>();
  gesture = $state<'drawing' | 'moving'>();
  readonly #parts: Parts;
  readonly #wheel = new WheelReader();
  /** What the latest mark went to. */
  #pen: Pick<Sketch, 'press' | 'drag' | 'release' | 'retract'>;
  #pressed: { id: number; at: Point }[] = [];
  #corner: Point = { x: 0, y: 0 };
  #travelled = 0;
  /** What the press that began the gesture does if it is released where it was made. */
  #onClick: (() => void) | undefined;
  /** Set while a mark may yet turn out to be the start of a pan. */
  #mayPan = false;
  /** Once a pen is in use, fingers only move the picture, so that a resting palm draws nothing. */
  #penSeen = false;

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#pen = parts.sketch;
  }

  /** An attachment for the stage's element. */
  readonly listen = (stage: HTMLElement): (() => void) => {
    const measured =
      <E>(handle: (event: E) => void) =>
      (event: E) => {
        this.#corner = stage.getBoundingClientRect();
        handle(event);
      };
    const down = measured((event: PointerEvent) => this.#down(event, stage));
    const move = measured((event: PointerEvent) => this.#move(event));
    const wheel = measured((event: WheelEvent) => this.#turn(event));
    const removers = [
      on(stage, 'pointerdown', down),
      on(stage, 'pointermove', move),
      on(stage, 'pointerup', (event) => this.#up(event)),
      on(stage, 'pointercancel', (event) => this.#up(event)),
      on(stage, 'pointerleave', () => (this.pointer = undefined)),
      on(stage, 'wheel', wheel, { passive: false }),
      on(stage, 'contextmenu', (event) => event.preventDefault()),
      // The middle button would start the browser's own scrolling.
      on(stage, 'mousedown', (event) => event.button === BUTTON.middle && event.preventDefault()),
    ];
    return () => removers.forEach((remove) => remove());
  };

  #down(event: PointerEvent, stage: HTMLElement): void {
    const { toolbox, view, playhead, picking, lookAlikes } = this.#parts;
    const finger = event.pointerType === 'touch';
    if (finger && this.#penSeen && this.gesture === 'drawing') return;
    if (event.pointerType === 'pen') {
      this.#penSeen = true;
      this.#pressed = [];
    }
    stage.setPointerCapture(event.pointerId);
    this.pointer = this.#onStage(event);
    this.#pressed.push({ id: event.pointerId, at: this.pointer });
    this.#travelled = 0;
    this.#onClick = undefined;
    if (toolbox.spaceBar) toolbox.spaceBar = 'used';

    const at = this.#inSource(event);
    const picks = event.button === BUTTON.main && (event.altKey || toolbox.tool === 'pan');
    if (this.#pressed.length > 1) {
      if (this.gesture === 'drawing') this.#pen.retract();
    } else if (event.button === BUTTON.middle) this.#onClick = () => void view.toggleTargetAt(playhead.frame, at);
    else if (picks) this.#onClick = () => void picking.pick(at);
    else if (lookAlikes.isOpen) this.#onClick = () => lookAlikes.dropAt(at);
    else if (!toolbox.pans && !(finger && this.#penSeen)) return this.#beginDrawing(event);
    this.gesture = 'moving';
  }

  #beginDrawing(event: PointerEvent): void {
    const { sketch, points, toolbox, playhead, viewport, shown } = this.#parts;
    if (shown.frame === undefined) return;
    // The mark belongs to the frame that the user sees. That change of frame must pass before a draft begins.
    if (playhead.motion !== 'still') flushSync(() => playhead.goTo(shown.frame!));
    this.gesture = 'drawing';
    const negative = event.button === BUTTON.right || event.button === BUTTON.penEraser;
    this.#mayPan = event.button === BUTTON.right && !toolbox.erasesOnRightDrag;
    this.#pen = toolbox.tool === 'points' ? points : sketch;
    this.#pen.press(this.#inSource(event), negative, REACH / viewport.scale, event.shiftKey);
  }

  #move(event: PointerEvent): void {
    const pressed = this.#pressed.find(({ id }) => id === event.pointerId);
    if (this.gesture && !pressed) return;
    this.pointer = this.#onStage(event);
    if (!pressed) return;
    if (this.gesture === 'drawing' && this.#mayPan) {
      if (pointDistance(this.pointer, pressed.at) < REACH / 2) return;
      this.#pen.retract();
      this.gesture = 'moving';
    }
    if (this.gesture === 'drawing') {
      const events = event.getCoalescedEvents?.() ?? [];
      this.#pen.drag((events.length > 0 ? events : [event]).map((each) => this.#inSource(each)));
    }
    const before = this.#grip();
    pressed.at = this.pointer;
    if (this.gesture !== 'moving') return;
    const after = this.#grip();
    this.#travelled += pointDistance(before, after);
    if (after.spread && before.spread) this.#parts.viewport.zoom(after.spread / before.spread, before);
    this.#parts.viewport.pan(after.x - before.x, after.y - before.y);
  }

  #up(event: PointerEvent): void {
    if (!this.#pressed.some(({ id }) => id === event.pointerId)) return;
    this.#pressed = this.#pressed.filter(({ id }) => id !== event.pointerId);
    if (this.gesture === 'drawing') {
      if (event.type === 'pointercancel') this.#pen.retract();
      else this.#pen.release();
    } else if (event.type === 'pointerup' && this.#travelled < REACH / 2) this.#onClick?.();
    if (this.#pressed.length === 0) this.gesture = undefined;
  }

  #turn(event: WheelEvent): void {
    const { viewport, toolbox } = this.#parts;
    event.preventDefault();
    // With Shift, some systems turn the wheel sideways.
    if (event.shiftKey && toolbox.paints) toolbox.resizeBrush((event.deltaY || event.deltaX) < 0 ? 1 : -1);
    else if (this.#wheel.intent(event) === 'zoom') viewport.zoom(zoomFactor(event), this.#onStage(event));
    else viewport.pan(-event.deltaX, -event.deltaY);
  }

  /** The middle of the first two pressed pointers, and how far apart they are. */
  #grip(): Point & { spread: number } {
    const [a, b = a] = this.#pressed.map(({ at }) => at);
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: pointDistance(b, a) };
  }

  #onStage({ clientX, clientY }: MouseEvent): Point {
    return { x: clientX - this.#corner.x, y: clientY - this.#corner.y };
  }

  #inSource(event: PointerEvent): PenPoint {
    const point = this.#parts.viewport.toSource(this.#onStage(event));
    return event.pointerType === 'pen' ? { ...point, pressure: Math.max(LIGHTEST_PRESSURE, event.pressure) } : point;
  }
}
