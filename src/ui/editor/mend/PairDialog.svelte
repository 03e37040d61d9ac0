<!-- Asks which other object to swap or merge with. Enter takes the likeliest. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { ObjectId } from '../../../masks/types.ts';
  import type { StudioObject } from '../../../studio/contract.ts';
  import Button from '../../kit/Button.svelte';
  import Dialog from '../../kit/Dialog.svelte';
  import { swatchColour } from '../../kit/format.ts';
  import { useEditor } from '../context.ts';
  import RangeFields from './RangeFields.svelte';

  let { kind, object, onclose }: { kind: 'swap' | 'merge'; object: StudioObject; onclose: () => void } = $props();
  const { mending, playhead, project } = useEditor();
  const form = $props.id();

  let range = $state.raw(playhead.range ?? { first: playhead.frame, last: mending.shotAt(playhead.frame).last });
  let partners = $state.raw<StudioObject[]>([]);
  let other = $state<ObjectId>();
  const listed = untrack(() => mending.partnersOf(object.id)).then((ids) => {
    partners = ids.flatMap((id) => project.object(id) ?? []);
    other = ids[0];
  });

  const wording = $derived(
    kind === 'swap'
      ? { verb: 'Swap', description: 'The two exchange their masks on these frames.' }
      : {
          verb: 'Merge',
          description: `The other’s masks join those of ${object.name} on all frames, and it is deleted.`,
        },
  );

  async function onsubmit(event: Event): Promise<void> {
    event.preventDefault();
    const { id } = object;
    await listed;
    if (other === undefined || !mending.dialog) return;
    void (kind === 'swap' ? mending.swap(id, other, range) : mending.merge(id, other));
    onclose();
  }
</script>

<Dialog title="{wording.verb} {object.name} with" description={wording.description} width={400} {onclose}>
  <form id={form} class="stack" {onsubmit}>
    <div class="partners" role="radiogroup" aria-label="The other object">
      {#each partners as { id, name, colour }, index (id)}
        <label class="row">
          <input
            type="radio"
            name="other"
            value={id}
            bind:group={other}
            data-autofocus={index === 0 ? '' : undefined}
            {@attach (input) => void (index === 0 && input.focus())}
          />
          <span class="swatch" style:background={swatchColour(colour)}></span>
          <span class="truncate spacer">{name}</span>
          {#if index === 0 && partners.length > 1}<span class="muted small">Nearest</span>{/if}
        </label>
      {/each}
    </div>
    {#if kind === 'swap'}<RangeFields bind:range />{/if}
  </form>
  {#snippet footer()}
    <Button onclick={onclose}>Cancel</Button>
    <Button variant="primary" type="submit" {form} data-autofocus>{wording.verb}</Button>
  {/snippet}
</Dialog>

<style>
  .partners {
    max-height: calc(6.5 * var(--control));
    margin: 0 -8px;
    overflow: auto;
  }
  label {
    height: var(--control);
    padding: 0 8px;
    border-radius: var(--radius-small);
    cursor: pointer;
  }
  label:hover {
    background: var(--hover);
  }
  label:has(:checked) {
    background: var(--accent-soft);
  }
  input {
    margin: 0;
  }
  .swatch {
    flex: none;
    width: 12px;
    height: 12px;
    border-radius: 3px;
  }
</style>
