<script lang="ts">
  import Switch from '../../kit/Switch.svelte';
  import { useEditor } from '../context.ts';

  const { look } = useEditor().view;
</script>

<Switch
  label="Matting"
  hint="Finds hair, fur and blur at the edge, and removes the fringe."
  bind:checked={look.matting}
/>
