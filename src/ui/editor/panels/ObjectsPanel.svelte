<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import AttributesPanel from '../attributes/AttributesPanel.svelte';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';
  import MendControls from '../mend/MendControls.svelte';
  import ClassChips from './ClassChips.svelte';
  import ObjectList from './ObjectList.svelte';

  const { objects } = useEditor();
</script>

<section aria-labelledby="objects">
  <div class="heading row">
    <h2 id="objects" class="spacer">Objects</h2>
    <CommandButton command="addObject" icon={Plus} text="Add object" variant="ghost" />
  </div>
  <ClassChips />
  {#if objects.all.length > 0}
    <ObjectList />
    <MendControls />
    <AttributesPanel />
  {:else}
    <p class="none muted">Your first mark on the picture makes an object.</p>
  {/if}
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    min-height: 0;
  }
  .heading {
    flex: none;
    height: calc(var(--control) + 14px);
    padding: 0 6px 0 14px;
  }
  .none {
    margin: 0 14px 14px;
    padding: 14px 20px;
    border: 1px dashed var(--line-strong);
    border-radius: var(--radius);
    text-align: center;
    text-wrap: balance;
  }
</style>
