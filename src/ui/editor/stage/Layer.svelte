<!-- A drawing over the picture, in source pixels. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Box } from '../../../base/geometry.ts';

  let { window, name, children }: { window: Box; name?: string; children: Snippet } = $props();
</script>

<svg class={name} viewBox="{window.x} {window.y} {window.width} {window.height}" aria-hidden="true">
  {@render children()}
</svg>

<style>
  svg {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    fill: none;
    stroke-linejoin: round;
    pointer-events: none;
  }
</style>
