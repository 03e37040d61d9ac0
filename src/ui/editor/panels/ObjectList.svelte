<!-- Only the rows in and near view exist, so that 254 objects cost no more than ten. It is one stop for Tab. -->
<script lang="ts" module>
  /** More objects than this get lower rows, and a way to a longer list. */
  export const FEW_OBJECTS = 4;
</script>

<script lang="ts">
  import { MediaQuery } from 'svelte/reactivity';
  import { clamp, framesIn } from '../../../base/geometry.ts';
  import { useEditor } from '../context.ts';
  import ObjectRow from './ObjectRow.svelte';

  const { objects } = useEditor();

  /** Past each edge, so that scrolling shows no gap. */
  const SPARE_ROWS = 4;

  const touch = new MediaQuery('pointer: coarse');
  const row = $derived(touch.current ? 42 : objects.all.length > FEW_OBJECTS ? 26 : 34);

  let scroller: HTMLElement;
  let scrolled = $state(0);
  let height = $state(0);
  const currentIndex = $derived(objects.current ? objects.all.indexOf(objects.current) : 0);
  /** The current row is always among them, since it holds the focus. */
  const places = $derived.by(() => {
    const first = Math.max(0, Math.floor(scrolled / row) - SPARE_ROWS);
    const near = framesIn({ first, last: Math.ceil((scrolled + height) / row) + SPARE_ROWS });
    return [...new Set([...near, currentIndex])].filter((index) => index < objects.all.length).sort((a, b) => a - b);
  });

  $effect(() => {
    const top = currentIndex * row;
    scroller.scrollTop = clamp(scroller.scrollTop, top + row - (height || scroller.clientHeight), top);
  });
</script>

<div bind:this={scroller} bind:clientHeight={height} onscroll={() => (scrolled = scroller.scrollTop)}>
  <ul style="--row: {row}px; height: {objects.all.length * row}px">
    {#each places.map((index) => ({ index, object: objects.all[index] })) as { index, object } (object.id)}
      <ObjectRow {object} {index} current={index === currentIndex} />
    {/each}
  </ul>
</div>

<style>
  div {
    flex: 1 1 auto;
    min-height: 26px;
    overflow: hidden auto;
    overflow-anchor: none;
  }
  ul {
    position: relative;
    margin: 0 6px;
  }
</style>
