<script lang="ts">
  import type { Redaction } from '../../../masks/types.ts';
  import Segmented from '../../kit/Segmented.svelte';
  import { useEditor } from '../context.ts';

  const { look } = useEditor().view;

  const WAYS: { value: Redaction; label: string; tip: string }[] = [
    { value: 'fill', label: 'Fill', tip: 'With the colours around them. Nothing of them is left' },
    { value: 'solid', label: 'Solid', tip: 'With black. Nothing of them is left' },
    { value: 'blur', label: 'Blur', tip: 'Their rough colours are left' },
    { value: 'pixelate', label: 'Pixelate', tip: 'Their rough colours are left' },
  ];
</script>

<Segmented label="Hide the objects by" options={WAYS} bind:value={look.redaction} />
