<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import type { StudioObject } from '../../../studio/contract.ts';
  import IconButton from '../../kit/IconButton.svelte';
  import { useEditor } from '../context.ts';
  import { keysOf } from '../shortcuts.ts';

  let { object }: { object: StudioObject } = $props();
  const { project, edits, objects } = useEditor();

  const { first, last } = $derived(edits.approvalRange);
  const approval = $derived(project.masks.approvalWithin({ first, last }, object.id));
</script>

<IconButton
  size="small"
  icon={CircleCheck}
  label="Approve {object.name} on {first === last ? 'this frame' : `frames ${first} to ${last}`}"
  shortcut={keysOf('approve')}
  tabindex={object.id === objects.current?.id ? 0 : -1}
  pressed={approval === 'approved'}
  disabled={approval === 'none'}
  onclick={() => edits.toggleApproval(object.id)}
/>
