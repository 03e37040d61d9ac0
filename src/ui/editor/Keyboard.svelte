<script lang="ts">
  import type { Point } from '../../base/geometry.ts';
  import { useEditor } from './context.ts';
  import { commandFor } from './shortcuts.ts';

  const { commands, objects, classes, edits, toolbox, points } = useEditor();

  const TAKES_ALL_KEYS = 'input[type=text], input[type=number], input[type=search], select, textarea';
  const OVERLAYS = '[role=dialog], [role=menu]';
  const TAKES_PRESS = 'button, a, summary, input';
  const TAKES_ARROWS = 'input[type=range], input[type=radio], [role=tab]';

  const ARROWS: Record<string, Point | undefined> = {
    ArrowLeft: { x: -1, y: 0 },
    ArrowRight: { x: 1, y: 0 },
    ArrowUp: { x: 0, y: -1 },
    ArrowDown: { x: 0, y: 1 },
  };
  /** In source pixels, with Shift. */
  const LONG_NUDGE = 10;

  // After a button was clicked, Space should play and not press it again. After Tab reached it, Space should press it.
  let tabbing = true;

  function belongsToControl(key: string, control: Element): boolean {
    if (key === ' ' || key === 'Enter') return tabbing && control.matches(TAKES_PRESS);
    return /^(Arrow|Home|End)/.test(key) && tabbing && control.matches(TAKES_ARROWS);
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'Tab') tabbing = true;
    const control = event.target instanceof Element ? event.target : document.body;
    if (control.matches(TAKES_ALL_KEYS) || document.querySelector(OVERLAYS)) return;
    if (belongsToControl(event.key, control)) return;

    const id = commandFor(event);
    const digit = /^[1-9]$/.test(event.key) && !event.ctrlKey && !event.metaKey && !event.altKey;
    // Shift and a digit is a class's key, whatever symbol the layout makes of it.
    const chosen = digit || (id && !event.shiftKey) ? undefined : classes.forKey(event);
    if (!id && !digit && !chosen) return;
    event.preventDefault();
    event.stopPropagation();
    if (!tabbing && control instanceof HTMLElement && control.matches(TAKES_PRESS)) control.blur();

    if (chosen) return void edits.inTurn(() => void classes.choose(chosen.name));
    if (!id) return void edits.inTurn(() => objects.chooseNth(Number(event.key) - 1));
    // Space plays once it is let go, unless a drag has used it to pan.
    if (id === 'play') return void (toolbox.spaceBar ??= 'down');
    if (toolbox.tool === 'points' && (id === 'clearMask' || id === 'removeCorner')) return points.remove();
    const way = points.chosen && ARROWS[event.key];
    const length = event.shiftKey ? LONG_NUDGE : 1;
    if (way) return points.nudge(length * way.x, length * way.y);
    const { run, enabled, repeats } = commands[id];
    if (enabled?.() !== false && (repeats || !event.repeat)) run();
  }

  function onkeyup({ key }: KeyboardEvent): void {
    // Holding an arrow is one drag, and so one undo step.
    if (ARROWS[key]) points.drop();
    if (key !== ' ') return;
    if (toolbox.spaceBar === 'down') commands.play.run();
    toolbox.spaceBar = undefined;
  }
</script>

<svelte:window
  onkeydowncapture={onkeydown}
  onkeyupcapture={onkeyup}
  onblur={() => (toolbox.spaceBar = undefined)}
  onpointerdowncapture={() => (tabbing = false)}
/>
