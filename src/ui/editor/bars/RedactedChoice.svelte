<script lang="ts">
  import type { Redacted } from '../../../masks/types.ts';
  import Segmented from '../../kit/Segmented.svelte';
  import { useEditor } from '../context.ts';

  const { look } = useEditor().view;

  const PARTS: { value: Redacted; label: string; tip: string }[] = [
    { value: 'whole', label: 'Whole', tip: 'All of each object' },
    { value: 'heads', label: 'Heads', tip: 'The top of each person. Clothes and gait can still give them away' },
  ];
</script>

<Segmented label="How much to hide" options={PARTS} bind:value={look.redact} />
