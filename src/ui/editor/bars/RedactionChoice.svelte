<script lang="ts">
  import type { Redaction } from '../../../masks/types.ts';
  import Segmented from '../../kit/Segmented.svelte';
  import { useEditor } from '../context.ts';

  const { look } = useEditor().view;

  const WAYS: { value: Redaction; label: string }[] = [
    { value: 'blur', label: 'Blur' },
    { value: 'pixelate', label: 'Pixelate' },
  ];
</script>

<Segmented label="Hide the objects by" options={WAYS} bind:value={look.redaction} />
