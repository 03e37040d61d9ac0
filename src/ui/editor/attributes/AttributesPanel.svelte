<!-- The current object's attributes and the tags, on this frame. It takes no room while there are none. -->
<script lang="ts">
  import Hash from '@lucide/svelte/icons/hash';
  import { isWithin } from '../../../base/geometry.ts';
  import { describeRange } from '../../kit/format.ts';
  import { useEditor } from '../context.ts';
  import AttributeForm from './AttributeForm.svelte';
  import { describeAttribute } from './wording.ts';

  const { attributes, playhead } = useEditor();
  const shown = $derived(attributes.shown);
  const here = $derived(shown.filter((one) => isWithin(one, playhead.frame)));
</script>

<!-- It keeps its room on frames that have none, so that the list above holds still during playback. -->
{#if shown.length > 0}
  <div class="chips row small" role="group" aria-label="Attributes and tags on this frame">
    {#each here as one (`${one.object} ${one.name}`)}
      <button
        class={['row', { tag: one.object === null }]}
        aria-label="{one.object === null ? 'Tag' : 'Attribute'} {describeAttribute(one)}"
        data-tip="On {describeRange(one)}. Change or remove it"
        onclick={() => attributes.edit(one)}
      >
        {#if one.object === null}<Hash size={11} />{/if}
        <span class="truncate">{describeAttribute(one)}</span>
      </button>
    {:else}
      <span class="muted">No attributes or tags on this frame</span>
    {/each}
  </div>
{/if}
{#if attributes.typing}
  {#key attributes.typing}<AttributeForm typing={attributes.typing} />{/key}
{/if}

<style>
  .chips {
    flex: none;
    gap: 4px;
    min-height: calc(var(--control) - 2px);
    margin: 0 10px 4px 14px;
    overflow: auto hidden;
  }
  button {
    flex: none;
    gap: 2px;
    max-width: 170px;
    height: calc(var(--control) - 6px);
    padding: 0 9px;
    border-radius: 99px;
    outline-offset: -2px;
    background: var(--accent-soft);
    color: var(--accent-text);
  }
  .tag {
    background: var(--hover);
    color: var(--text);
  }
</style>
