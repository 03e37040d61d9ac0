<script lang="ts" module>
  import type { Icon } from './icon.ts';

  export interface MenuItem {
    label: string;
    icon?: Icon;
    /** A line under the label. */
    hint?: string;
    shortcut?: string;
    /** Makes it one of a set of choices. */
    checked?: boolean;
    disabled?: boolean;
    danger?: boolean;
    /** Draws a line above it. */
    separated?: boolean;
    run: () => void;
  }
</script>

<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import { DropdownMenu } from 'bits-ui';
  import type { Snippet } from 'svelte';
  import Keys from './Keys.svelte';

  interface Props {
    items: MenuItem[];
    open?: boolean;
    /** The button that opens the menu, onto which it spreads its argument. */
    trigger: Snippet<[Record<string, unknown>]>;
  }

  let { items, open = $bindable(false), trigger }: Props = $props();
  let button = $state<HTMLElement | null>(null);
  let chosen: MenuItem | undefined;

  // An item runs once the menu has given the focus back, so that it can take the focus elsewhere.
  function runChosen(event: Event): void {
    if (!chosen) return;
    event.preventDefault();
    button?.focus();
    const { run } = chosen;
    chosen = undefined;
    queueMicrotask(run);
  }
</script>

<DropdownMenu.Root bind:open>
  <DropdownMenu.Trigger bind:ref={button}>
    {#snippet child({ props })}{@render trigger(props)}{/snippet}
  </DropdownMenu.Trigger>
  <DropdownMenu.Portal>
    <DropdownMenu.Content
      class="menu floating"
      align="end"
      sideOffset={6}
      collisionPadding={8}
      preventScroll={false}
      onCloseAutoFocus={runChosen}
    >
      {#each items as item (item.label)}
        {#if item.separated}<DropdownMenu.Separator class="menu-line" />{/if}
        <DropdownMenu.Item disabled={item.disabled} onSelect={() => (chosen = item)}>
          {#snippet child({ props })}
            <div
              {...props}
              {...item.checked !== undefined && { role: 'menuitemradio', 'aria-checked': item.checked }}
              class={['item row', { danger: item.danger }]}
            >
              {#if item.icon}<item.icon size={15} />{/if}
              <span class="spacer">
                {item.label}
                {#if item.hint}<span class="hint muted small">{item.hint}</span>{/if}
              </span>
              {#if item.shortcut}<Keys keys={item.shortcut} />{/if}
              {#if item.checked}<Check size={15} />{/if}
            </div>
          {/snippet}
        </DropdownMenu.Item>
      {/each}
    </DropdownMenu.Content>
  </DropdownMenu.Portal>
</DropdownMenu.Root>

<style>
  :global(.menu) {
    min-width: 210px;
    max-height: var(--bits-floating-available-height);
    padding: 4px;
    overflow: auto;
  }
  :global(.menu-line) {
    margin: 4px -4px;
    border-top: 1px solid var(--line-strong);
  }
  .item {
    gap: 10px;
    min-height: var(--control);
    padding: 4px 8px;
    border-radius: var(--radius-small);
    outline: none;
    cursor: pointer;
  }
  .item[data-highlighted] {
    background: var(--hover);
  }
  .item[data-disabled] {
    opacity: 0.45;
    cursor: default;
  }
  .item[aria-checked='true'] {
    color: var(--accent-text);
  }
  .danger {
    color: var(--danger);
  }
  .hint {
    display: block;
  }
</style>
