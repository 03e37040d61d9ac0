<!-- Stands in an object's row while the object that it is a part of is being chosen. -->
<script lang="ts">
  import type { StudioObject } from '../../../studio/contract.ts';
  import { useEditor } from '../context.ts';

  let { object, onclose }: { object: StudioObject; onclose: () => void } = $props();
  const { objects } = useEditor();
</script>

<select
  class="spacer"
  aria-label="{object.name} is a part of"
  value={object.parent ?? 0}
  onchange={(event) => objects.update(object.id, { parent: Number(event.currentTarget.value) || undefined })}
  onblur={onclose}
  onkeydown={({ key, currentTarget }) => (key === 'Enter' || key === 'Escape') && currentTarget.blur()}
  {@attach (select) => select.focus()}
>
  <option value={0}>Not a part</option>
  {#each objects.all.filter(({ id }) => id !== object.id) as { id, name } (id)}
    <option value={id}>Part of {name}</option>
  {/each}
</select>

<style>
  select {
    min-width: 0;
  }
</style>
