<!-- A line through the pictures and the lanes at each cut in view. -->
<script lang="ts">
  import { useEditor } from '../context.ts';

  const { project, timeScale } = useEditor();
  const inView = $derived(
    project.state.cuts.filter((cut) => cut >= timeScale.start && cut <= timeScale.start + timeScale.span),
  );
</script>

{#each inView as cut (cut)}
  <div class="cut" style:translate="{Math.round(timeScale.xOf(cut))}px"></div>
{/each}

<style>
  .cut {
    position: absolute;
    inset-block: 16px 0;
    width: 1px;
    background: var(--line-strong);
  }
  .cut::before {
    position: absolute;
    left: -3.5px;
    border: solid transparent;
    border-width: 5px 4px 0;
    border-top-color: var(--muted);
    content: '';
  }
</style>
