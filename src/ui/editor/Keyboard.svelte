<script lang="ts">
  import { useEditor } from './context.ts';
  import { commandFor } from './shortcuts.ts';

  const { commands, objects, classes } = useEditor();

  const TAKES_ALL_KEYS = 'input[type=text], input[type=number], input[type=search], select, textarea';
  const OVERLAYS = '[role=dialog], [role=menu]';
  const TAKES_PRESS = 'button, a, summary, input';
  const TAKES_ARROWS = 'input[type=range], input[type=radio], [role=tab]';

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
    const chosen = id || digit ? undefined : classes.forKey(event);
    if (!id && !digit && !chosen) return;
    event.preventDefault();
    event.stopPropagation();
    if (!tabbing && control instanceof HTMLElement && control.matches(TAKES_PRESS)) control.blur();

    if (chosen) return void classes.choose(chosen.name);
    if (!id) return objects.chooseNth(Number(event.key) - 1);
    const { run, enabled, repeats } = commands[id];
    if (enabled?.() !== false && (repeats || !event.repeat)) run();
  }
</script>

<svelte:window onkeydowncapture={onkeydown} onpointerdowncapture={() => (tabbing = false)} />
