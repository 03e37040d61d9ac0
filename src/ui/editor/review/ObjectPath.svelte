<!-- On the picture: the way that the current object takes through its shot. What is yet to come is dashed. -->
<script lang="ts">
  import { centreOf, type FrameRange, framesIn } from '../../../base/geometry.ts';
  import { shotsIn } from '../../../shots/shots.ts';
  import { swatchColour } from '../../kit/format.ts';
  import { useEditor } from '../context.ts';
  import Hairline from '../stage/Hairline.svelte';
  import Layer from '../stage/Layer.svelte';

  const { project, objects, playhead, shown, review } = useEditor();
  const { frame } = $derived(playhead);
  const shot = $derived(shotsIn(project.trim, project.state.cuts).findLast(({ first }) => first <= frame));

  /** An SVG path that breaks off where the object has no mask. */
  function pathOver(range: FrameRange, id: number): string {
    const boxAt = (at: number) => (project.masks.at(at)[id]?.area ? review.gaze.path[at] : undefined);
    return framesIn(range)
      .flatMap((at) => {
        const box = boxAt(at);
        if (!box) return [];
        const { x, y } = centreOf(box);
        return `${at > range.first && boxAt(at - 1) ? 'L' : 'M'}${x} ${y}`;
      })
      .join('');
  }
</script>

{#if review.gaze.showsPath && objects.current && shot}
  {@const { id, colour } = objects.current}
  <Layer name="object-path" window={shown.window}>
    <Hairline path={pathOver({ first: frame, last: shot.last }, id)} colour="#fff" dashed />
    <path d={pathOver({ first: shot.first, last: Math.min(frame, shot.last) }, id)} stroke={swatchColour(colour)} />
  </Layer>
{/if}

<style>
  path {
    stroke-width: 2;
    vector-effect: non-scaling-stroke;
  }
</style>
