<script lang="ts">
  import AtSign from '@lucide/svelte/icons/at-sign';
  import Hash from '@lucide/svelte/icons/hash';
  import Plus from '@lucide/svelte/icons/plus';
  import AttributesPanel from '../attributes/AttributesPanel.svelte';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';
  import MendControls from '../mend/MendControls.svelte';
  import ClassChips from './ClassChips.svelte';
  import ObjectList from './ObjectList.svelte';

  const { objects } = useEditor();
  const subject = $derived(`${objects.current?.id} of ${objects.all.length}`);
  let section: HTMLElement;
  let listHadFocus = false;

  // While the focus is in the list, it stays with the current object, also when its own row is deleted.
  $effect.pre(() => {
    void subject;
    listHadFocus = section?.querySelector('ul')?.contains(document.activeElement) ?? false;
  });
  $effect(() => {
    void subject;
    if (!listHadFocus || document.activeElement?.matches('input[type=text], select')) return;
    const next = section.querySelector<HTMLElement>('[data-name][tabindex="0"]');
    (next ?? section.querySelector<HTMLElement>('.heading > :last-child'))?.focus({ preventScroll: true });
  });
</script>

<section bind:this={section} aria-labelledby="objects">
  <div class="heading row">
    <h2 id="objects">Objects</h2>
    <span class="count spacer muted numeric">{objects.all.length > 1 ? objects.all.length : ''}</span>
    {#if objects.current}<CommandButton command="addAttribute" icon={AtSign} size="small" />{/if}
    <CommandButton command="addTag" icon={Hash} size="small" />
    <CommandButton command="addObject" icon={Plus} text="Add object" variant="ghost" />
  </div>
  <ClassChips />
  {#if objects.all.length > 0}
    <ObjectList />
    <MendControls />
  {:else}
    <p class="none muted">Your first mark on the picture makes an object.</p>
  {/if}
  <AttributesPanel />
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    min-height: 0;
  }
  .heading {
    flex: none;
    gap: 2px;
    height: calc(var(--control) + 10px);
    padding: 0 6px 0 14px;
  }
  .count {
    margin-left: 5px;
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
