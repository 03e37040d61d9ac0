<script lang="ts">
  import type { HTMLButtonAttributes } from 'svelte/elements';

  let { children, ...rest }: HTMLButtonAttributes = $props();
</script>

<button type="button" class="small" {...rest}>{@render children?.()}</button>

<style>
  button {
    min-height: 26px;
    padding: 0 10px;
    border: 1px solid var(--line);
    border-radius: 999px;
    color: var(--muted);
  }
  button[aria-pressed='true'] {
    border-color: var(--accent);
    color: var(--text);
  }
</style>
