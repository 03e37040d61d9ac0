<script lang="ts">
  import CircleOff from '@lucide/svelte/icons/circle-off';
  import X from '@lucide/svelte/icons/x';
  import CommandButton from '../CommandButton.svelte';
</script>

<div class="here row small">
  <span class="muted spacer">On this frame</span>
  <CommandButton command="markAbsent" icon={CircleOff} text="Absent" variant="ghost" />
  <CommandButton command="clearMask" icon={X} text="Clear" variant="ghost" />
</div>

<style>
  .here {
    gap: 0;
    padding: 4px 6px 6px 14px;
  }
</style>
