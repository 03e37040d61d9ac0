<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import Button from './Button.svelte';
  import IconButton from './IconButton.svelte';
  import Notice from './Notice.svelte';
  import { type Toast, toasts } from './toasts.svelte.ts';

  function act(toast: Toast): void {
    toasts.dismiss(toast);
    toast.action?.run();
  }
</script>

<section class="toaster" aria-label="Messages" aria-live="polite">
  {#each toasts.shown as toast (toast)}
    <div class="toast floating">
      <div class="spacer">
        <Notice tone={toast.tone} title={toast.title}>
          {#if toast.detail}<p>{toast.detail}</p>{/if}
          {#if toast.advice}<p class="muted">{toast.advice}</p>{/if}{#if toast.action}<p class="action">
              <Button onclick={() => act(toast)}>{toast.action.label}</Button>
            </p>{/if}
        </Notice>
      </div>
      <div class="dismiss">
        <IconButton icon={X} label="Dismiss" onclick={() => toasts.dismiss(toast)} />
      </div>
    </div>
  {/each}
</section>

<style>
  .toaster {
    position: fixed;
    /* A corner of the picture that has no control: clear of the tools, the side panel, and the hint or offer below. */
    bottom: calc(var(--timeline-height, 0px) + var(--control) + 26px);
    left: calc(var(--control) + 28px);
    z-index: 90;
    display: grid;
    gap: 8px;
    width: min(340px, 100vw - 16px);
  }
  .toast {
    --notice-background: transparent;
    display: flex;
    align-items: flex-start;
    padding: 3px;
    pointer-events: auto;
  }
  .action {
    margin-top: 8px;
  }
  .dismiss {
    margin: 4px 4px 0 -8px;
  }
  @media (orientation: portrait) and (max-width: 1100px), (max-width: 640px), (max-height: 500px) {
    .toaster {
      bottom: 8px;
      left: 8px;
    }
  }
</style>
