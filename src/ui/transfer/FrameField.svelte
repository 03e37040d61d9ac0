<script lang="ts">
  import type { FootageInfo } from '../../media/contract.ts';
  import { parseFrame } from './frame-ranges.ts';

  interface Props {
    label: string;
    footage: FootageInfo;
    frame: number;
    onchange: (frame: number) => void;
  }

  let { label, footage, frame, onchange }: Props = $props();

  function commit({ currentTarget: field }: { currentTarget: HTMLInputElement }): void {
    const typed = parseFrame(field.value, footage.timestamps) ?? frame;
    field.value = String(typed);
    onchange(typed);
  }
</script>

<input
  class="numeric"
  type="text"
  aria-label={label}
  data-tip="A frame’s number, from 0, or a time such as 1:02.5"
  value={frame}
  onchange={commit}
/>

<style>
  input {
    width: 84px;
    text-align: center;
  }
</style>
