<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { Dialog } from 'bits-ui';
  import type { Snippet } from 'svelte';
  import IconButton from './IconButton.svelte';

  interface Props {
    title: string;
    description?: string;
    /** In pixels. */
    width?: number;
    /** Called on Escape, the close button or a click outside. The owner then stops rendering the dialog. */
    onclose: () => void;
    children?: Snippet;
    /** Warnings and errors, which stay in sight however the body scrolls. */
    notices?: Snippet;
    footer?: Snippet;
  }

  let { title, description, width = 460, onclose, children, notices, footer }: Props = $props();
  let content = $state<HTMLElement | null>(null);

  function focusFirst(event: Event): void {
    event.preventDefault();
    (content?.querySelector<HTMLElement>('[data-autofocus]') ?? content)?.focus();
  }
</script>

<Dialog.Root bind:open={() => true, () => onclose()}>
  <Dialog.Portal>
    <Dialog.Overlay class="dialog-scrim" />
    <Dialog.Content class="dialog floating" style="width: {width}px" bind:ref={content} onOpenAutoFocus={focusFirst}>
      <div class="heading">
        <div class="titles">
          <Dialog.Title class="dialog-title">{title}</Dialog.Title>
          {#if description}<Dialog.Description class="muted">{description}</Dialog.Description>{/if}
        </div>
        <IconButton icon={X} label="Close" shortcut="Escape" onclick={onclose} />
      </div>
      {#if children}<div class="body stack">{@render children()}</div>{/if}
      {#if notices}<div class="notices stack">{@render notices()}</div>{/if}
      {#if footer}<div class="footer row">{@render footer()}</div>{/if}
    </Dialog.Content>
  </Dialog.Portal>
</Dialog.Root>

<style>
  :global(.dialog-scrim) {
    position: fixed;
    inset: 0;
    z-index: 50;
    background: var(--scrim);
  }
  :global(.dialog.floating) {
    position: fixed;
    inset: 0;
    z-index: 51;
    display: flex;
    flex-direction: column;
    max-width: calc(100vw - 32px);
    height: fit-content;
    max-height: calc(100dvh - 48px);
    margin: auto;
    border-radius: var(--radius-large);
    background: var(--surface);
  }
  :global(.dialog-title) {
    font-size: var(--text-large);
    font-weight: 600;
    line-height: var(--control);
  }
  .heading {
    display: flex;
    gap: 12px;
    padding: 16px 16px 12px 20px;
  }
  .titles {
    flex: 1;
    min-width: 0;
    overflow-wrap: anywhere;
  }
  .body {
    padding: 4px 20px 20px;
    overflow: auto;
  }
  .notices {
    flex: none;
    gap: 6px;
    padding: 10px 20px;
    border-top: 1px solid var(--line);
  }
  .notices:not(:has(:global(*))) {
    display: none;
  }
  .footer {
    justify-content: flex-end;
    padding: 12px 20px;
    border-top: 1px solid var(--line);
  }
</style>
