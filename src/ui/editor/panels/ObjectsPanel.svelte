<script lang="ts">
  import CircleOff from '@lucide/svelte/icons/circle-off';
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';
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
    <div class="here row small">
      <span class="muted spacer">On this frame</span>
      <CommandButton command="markAbsent" icon={CircleOff} text="Absent" variant="ghost" />
      <CommandButton command="clearMask" icon={X} text="Clear" variant="ghost" />
    </div>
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

  .here {
    gap: 0;
    padding: 4px 6px 6px 14px;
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
