<script lang="ts">
  import Dialog from '../kit/Dialog.svelte';
  import Keys from '../kit/Keys.svelte';
  import { type Shortcut, SHORTCUT_GROUPS } from './shortcuts.ts';

  let { onclose }: { onclose: () => void } = $props();

  /** What no single command stands for. */
  const OTHERS: Record<string, Shortcut[]> = {
    Points: [
      { label: 'Move the chosen point', keys: ['Arrows'] },
      { label: 'Remove it', keys: ['Delete'] },
    ],
    Objects: [{ label: 'Choose an object', keys: ['1 to 9'] }],
    Collection: [{ label: 'Give the object a class', keys: ['Shift+1 to 9'] }],
    Pointer: [
      { label: 'Remove or erase', keys: ['Right button'] },
      { label: 'Choose an object, then the one beneath', keys: ['Alt+Click'] },
      { label: 'Make an object a target, or not', keys: ['Middle click'] },
      { label: 'Pan', keys: ['Space+Drag'] },
      { label: 'Pan, except with a brush or scribble', keys: ['Right drag'] },
      { label: 'Zoom', keys: ['Wheel or pinch'] },
      { label: 'Brush size', keys: ['Shift+Wheel'] },
      { label: 'Choose a range on the timeline', keys: ['Shift+Drag'] },
    ],
  };

  const groups = Object.entries<Record<string, Shortcut>>({ ...SHORTCUT_GROUPS, Pointer: {} }).map(
    ([title, group]) => ({
      title,
      shortcuts: [...(OTHERS[title] ?? []), ...Object.values(group)],
    }),
  );
</script>

<Dialog title="Keyboard shortcuts" width={1000} {onclose}>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (it may need scrolling from the keyboard) -->
  <div class="sheet" tabindex="0" role="group" aria-label="Shortcuts">
    {#each groups as { title, shortcuts } (title)}
      <section>
        <h3>{title}</h3>
        <dl>
          {#each shortcuts as { label, keys } (label)}
            <div class="row">
              <dt class="spacer">{label}</dt>
              <dd><Keys keys={keys[0]} /></dd>
            </div>
          {/each}
        </dl>
      </section>
    {/each}
  </div>
</Dialog>

<style>
  .sheet {
    columns: 270px;
    column-gap: 36px;
  }
  section {
    padding-bottom: 16px;
    break-inside: avoid;
  }
  h3 {
    margin-bottom: 4px;
    color: var(--accent-text);
  }
  .row {
    min-height: 24px;
  }
</style>
