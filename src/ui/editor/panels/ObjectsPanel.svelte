<script lang="ts">
  import AtSign from '@lucide/svelte/icons/at-sign';
  import ChevronsDownUp from '@lucide/svelte/icons/chevrons-down-up';
  import ChevronsUpDown from '@lucide/svelte/icons/chevrons-up-down';
  import Hash from '@lucide/svelte/icons/hash';
  import Plus from '@lucide/svelte/icons/plus';
  import IconButton from '../../kit/IconButton.svelte';
  import AttributesPanel from '../attributes/AttributesPanel.svelte';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';
  import MendControls from '../mend/MendControls.svelte';
  import ClassChips from './ClassChips.svelte';
  import ObjectList, { FEW_OBJECTS } from './ObjectList.svelte';

  const { objects, layout } = useEditor();
  const subject = $derived(`${objects.current?.id} of ${objects.all.length}`);
  let section: HTMLElement;
  let listHadFocus = false;
  /** The tab that the long list lies over. Choosing another gives the tabs their room back. */
  let covered = $state<string>();
  const isMany = $derived(objects.all.length > FEW_OBJECTS);
  const isLong = $derived(isMany && covered === layout.tab);

  $effect(() => {
    if (!isLong) covered = undefined;
  });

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

  function shortenForTab({ target }: MouseEvent): void {
    if (target instanceof Element && target.closest('[role=tab]')) covered = undefined;
  }
</script>

<svelte:document onclick={shortenForTab} />

<section bind:this={section} class={{ long: isLong }} aria-labelledby="objects">
  <div class="heading row">
    <h2 id="objects">Objects</h2>
    {#if isMany}
      <span class="count muted numeric">{objects.all.length}</span>
      <span class="length row">
        <IconButton
          size="small"
          icon={isLong ? ChevronsDownUp : ChevronsUpDown}
          label={isLong ? 'Show fewer objects' : 'Show more objects'}
          onclick={() => (covered = isLong ? undefined : layout.tab)}
        />
      </span>
    {/if}
    <span class="spacer"></span>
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
    position: relative;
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
  .long {
    /* All but the top bar, the timeline and the names of the tabs. */
    --room: calc(100dvh - var(--timeline-height, 0px) - 2 * var(--control) - 26px);
    height: var(--room);
    min-height: var(--room);
  }
  .long ~ :global(* [role='tabpanel']) {
    display: none;
  }
  @media (orientation: portrait) and (max-width: 1100px), (max-width: 640px), (max-height: 500px) {
    .long {
      --room: initial;
    }
    .length {
      display: none;
    }
  }
</style>
