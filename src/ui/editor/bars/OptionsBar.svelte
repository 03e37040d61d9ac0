<script lang="ts">
  import ToolOptions from './ToolOptions.svelte';
  import ViewControls from './ViewControls.svelte';
</script>

<div class="bar row">
  <ToolOptions />
  <span class="spacer"></span>
  <ViewControls />
</div>

<style>
  .bar {
    flex: none;
    gap: 4px;
    height: calc(var(--control) + 14px);
    padding: 0 8px 0 14px;
    overflow: auto hidden;
    border-bottom: 1px solid var(--line);
    background: var(--surface);
    scrollbar-width: none;
  }
  @container picture (max-width: 700px) {
    .bar {
      flex-wrap: wrap;
      gap: 2px;
      height: auto;
      padding-block: 3px;
    }
  }
</style>
