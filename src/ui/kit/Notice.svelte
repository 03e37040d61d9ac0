<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import Info from '@lucide/svelte/icons/info';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { Snippet } from 'svelte';
  import type { ToastTone } from './toasts.svelte.ts';

  let { tone = 'info', title, children }: { tone?: ToastTone; title?: string; children?: Snippet } = $props();
  const Glyph = $derived({ info: Info, success: CircleCheck, warning: TriangleAlert, error: CircleAlert }[tone]);
</script>

<div class={['notice', tone]} role={tone === 'error' ? 'alert' : undefined}>
  <span class="glyph"><Glyph size={16} /></span>
  <div class="text">
    {#if title}<strong>{title}</strong>{/if}
    {@render children?.()}
  </div>
</div>

<style>
  .notice {
    display: flex;
    gap: 10px;
    padding: 10px 12px;
    border-radius: var(--radius);
    background: var(--notice-background, var(--fill, var(--sunken)));
    text-align: left;
  }
  .glyph {
    display: flex;
    padding-top: 1px;
    color: var(--tint, var(--accent-text));
  }
  .success {
    --tint: var(--success);
  }
  .warning {
    --tint: var(--warning);
    --fill: var(--warning-soft);
  }
  .error {
    --tint: var(--danger);
    --fill: var(--danger-soft);
  }
  .text {
    flex: 1;
    min-width: 0;
    overflow-wrap: anywhere;
  }
  strong {
    display: block;
    font-weight: 600;
  }
</style>
