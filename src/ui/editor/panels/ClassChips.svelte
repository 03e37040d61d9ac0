<!-- The first classes of the collection, each a click or a key away. -->
<script lang="ts">
  import { findClass } from '../../../formats/datasets/classes.ts';
  import { swatchColour } from '../../kit/format.ts';
  import { useEditor } from '../context.ts';

  const { classes, objects } = useEditor();
  const current = $derived(findClass(classes.all, objects.current?.category));
  const keyed = $derived(classes.all.filter(({ key }) => key));
</script>

{#if keyed.length > 0}
  <div class="row small" role="group" aria-label="Class of the current object">
    {#each keyed as { name, colour, key } (name)}
      <button
        class="truncate"
        style:--colour={colour && swatchColour(colour)}
        aria-pressed={name === current?.name}
        data-tip="Give the current object this class"
        data-keys="Shift+{key}"
        onclick={() => classes.choose(name)}
      >
        {name}
      </button>
    {/each}
  </div>
{/if}

<style>
  div {
    flex: none;
    flex-wrap: wrap;
    gap: 4px;
    padding: 0 10px 8px 14px;
  }
  button {
    max-width: 130px;
    height: calc(var(--control) - 6px);
    padding: 0 8px;
    border: 1px solid var(--line-strong);
    border-radius: 99px;
  }
  button::before {
    content: '';
    display: inline-block;
    width: 8px;
    height: 8px;
    margin-right: 5px;
    border-radius: 2px;
    background: var(--colour);
  }
  button:hover {
    background: var(--hover);
  }
  button[aria-pressed='true'] {
    border-color: var(--accent);
    background: var(--accent-soft);
  }
</style>
