<!-- A path in a Layer, one screen pixel wide at any zoom. The gaps between dashes are dark, to show on any ground. -->
<script lang="ts">
  let { path, colour, dashed = false }: { path: string; colour: string; dashed?: boolean } = $props();
</script>

{#if dashed}<path d={path} stroke="#000a" />{/if}
<path d={path} stroke={colour} stroke-dasharray={dashed ? '5 3' : undefined} />

<style>
  path {
    vector-effect: non-scaling-stroke;
    shape-rendering: crispEdges;
  }
</style>
