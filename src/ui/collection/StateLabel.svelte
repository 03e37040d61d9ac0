<script lang="ts">
  import type { ClipState } from '../../studio/collections/contract.ts';
  import { STATES } from './states.ts';

  let { state }: { state: ClipState } = $props();
</script>

<span style:--colour={STATES[state].colour}>{STATES[state].label}</span>

<style>
  span {
    white-space: nowrap;
  }
  span::before {
    content: '';
    display: inline-block;
    width: 8px;
    height: 8px;
    margin-right: 6px;
    border-radius: 50%;
    background: var(--colour);
  }
</style>
