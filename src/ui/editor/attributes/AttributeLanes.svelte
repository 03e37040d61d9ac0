<!-- A lane for each attribute of the current object, and for each tag. It takes no room while there are none. -->
<script lang="ts">
  import AtSign from '@lucide/svelte/icons/at-sign';
  import Hash from '@lucide/svelte/icons/hash';
  import { clamp } from '../../../base/geometry.ts';
  import type { OwnedAttribute } from '../../../studio/attributes/contract.ts';
  import { describeRange } from '../../kit/format.ts';
  import { useEditor } from '../context.ts';
  import { describeAttribute } from './wording.ts';

  const { attributes, playhead, timeScale } = useEditor();

  /** Half a lane shows that there are more. */
  const MOST_LANES = 3.5;

  const lanes = $derived(Map.groupBy(attributes.shown, ({ object, name }) => `${object} ${name}`));
  /** Room for the object that has most, so that the picture keeps its size when another is chosen. */
  const room = $derived.by(() => {
    const byOwner = [...Map.groupBy(attributes.all, ({ object }) => object)];
    const counts = new Map(byOwner.map(([owner, own]) => [owner, new Set(own.map(({ name }) => name)).size]));
    const tags = counts.get(null) ?? 0;
    return Math.min(MOST_LANES, tags + Math.max(0, ...[...counts].map(([owner, count]) => (owner ? count : 0))));
  });

  const xOf = (position: number): number => clamp(timeScale.xOf(position), 0, timeScale.width);
  const isInView = ({ first, last }: OwnedAttribute): boolean => xOf(last + 1) > xOf(first);

  function goToNext(ranges: OwnedAttribute[]): void {
    playhead.goTo((ranges.find(({ first }) => first > playhead.frame) ?? ranges[0]).first);
  }
</script>

{#if room > 0}
  <div class="lanes" role="group" aria-label="Attributes and tags" style:--room={room}>
    {#each lanes as [key, ranges] (key)}
      {@const { object, name } = ranges[0]}
      {@const Glyph = object === null ? Hash : AtSign}
      <div class={['lane', { tag: object === null }]}>
        <button
          class="name row small muted"
          aria-label="Next range of {name}"
          data-tip="Next range of {name}"
          onclick={() => goToNext(ranges)}
        >
          <Glyph size={10} /><span class="truncate">{name}</span>
        </button>
        <div class="bars">
          <!-- The keyboard reaches a range through the lane's name, and then its chip under the objects. -->
          {#each ranges.filter(isInView) as one (one.first)}
            <button
              class={['bar truncate', { off: one.value === false }]}
              style="left: {xOf(one.first)}px; width: {xOf(one.last + 1) - xOf(one.first)}px"
              tabindex="-1"
              aria-label="{describeAttribute(one)}, on {describeRange(one)}"
              data-tip="{describeAttribute(one)}, on {describeRange(one)}"
              onclick={() => attributes.edit(one)}
            >
              {one.value === true ? name : one.value}
            </button>
          {/each}
        </div>
      </div>
    {/each}
  </div>
{/if}

<style>
  .lanes {
    --lane: calc(var(--control) - 13px);
    height: calc(var(--room) * var(--lane) + 1px);
    overflow: hidden auto;
    border-top: 1px solid var(--line);
  }
  .lane {
    display: flex;
    height: var(--lane);
  }
  .name {
    flex: none;
    gap: 7px;
    width: var(--gutter);
    padding: 0 8px 0 13px;
    line-height: 1.3;
    outline-offset: -2px;
  }
  .bars {
    position: relative;
  }
  .bar {
    position: absolute;
    inset-block: 1px;
    min-width: 2px;
    border-radius: 4px;
    background: var(--accent-soft);
    box-shadow: inset 0 0 0 1px color-mix(in srgb, currentColor 40%, transparent);
    color: var(--accent-text);
    font-size: 11px;
    line-height: 1;
    text-align: left;
    text-indent: 6px;
  }
  .tag .bar {
    background: var(--hover);
    color: var(--text);
  }
  .lane .off {
    background: none;
    color: var(--muted);
  }
</style>
