<script lang="ts">
  import CircleOff from '@lucide/svelte/icons/circle-off';
  import Wrench from '@lucide/svelte/icons/wrench';
  import X from '@lucide/svelte/icons/x';
  import { USUAL_PIXELS } from '../../../studio/mending/contract.ts';
  import Button from '../../kit/Button.svelte';
  import { describeRange } from '../../kit/format.ts';
  import Menu, { type MenuItem } from '../../kit/Menu.svelte';
  import CommandButton from '../CommandButton.svelte';
  import { describeCommand, useEditor } from '../context.ts';
  import type { CommandId } from '../shortcuts.ts';

  const { commands, mending, playhead, project } = useEditor();
  const opener = $derived(describeCommand(commands, 'mendMenu'));
  const item = (id: CommandId, label: string): MenuItem => ({ ...describeCommand(commands, id), label });

  // A function, so that the frames are looked through only while the menu is open.
  function items(): MenuItem[] {
    const { object, range, ends } = mending;
    const { frame } = playhead;
    const swap = item('swapObjects', 'Swap with…');
    const sides = [
      { first: 0, last: frame - 1 },
      { first: frame, last: project.lastFrame },
    ];
    return [
      swap,
      { label: 'Merge with…', disabled: swap.disabled, run: () => (mending.dialog = 'merge') },
      {
        label: 'Split here',
        hint: `A new object from frame ${frame} on`,
        disabled: !sides.every((side) => mending.hasPixels(side)),
        run: () => void mending.split(object!, frame),
      },
      {
        ...item('interpolate', 'Interpolate'),
        hint: ends ? `Between frames ${ends.first} and ${ends.last}` : 'Needs a mask on either side',
        separated: true,
      },
      {
        label: 'Copy this mask to…',
        disabled: !mending.hasPixels({ first: frame, last: frame }) || project.lastFrame === 0,
        run: () => (mending.dialog = 'copy'),
      },
      {
        label: 'Smooth',
        hint: `On ${describeRange(range)}, as are those below`,
        disabled: !mending.hasPixels(range),
        separated: true,
        run: () => void mending.reshape(object!, range, { kind: 'smooth', pixels: USUAL_PIXELS.smooth }),
      },
      item('grow', 'Grow'),
      item('shrink', 'Shrink'),
      item('fillHoles', 'Fill holes'),
      item('removeSpecks', 'Remove specks'),
    ];
  }

  function openWhenWanted(button: HTMLElement): void {
    if (!mending.wantsMenu) return;
    mending.wantsMenu = false;
    button.click();
  }
</script>

<div class="here row small">
  <span class="muted spacer truncate numeric">
    {playhead.range ? `${playhead.range.first} to ${playhead.range.last}` : 'This frame'}
  </span>
  <CommandButton command="markAbsent" icon={CircleOff} text="Absent" variant="ghost" />
  <CommandButton command="clearMask" icon={X} text="Clear" variant="ghost" />
  <Menu items={items()}>
    {#snippet trigger(props)}
      <Button
        {...props}
        icon={Wrench}
        variant="ghost"
        tip={opener.label}
        shortcut={opener.shortcut}
        {@attach openWhenWanted}
      >
        Mend
      </Button>
    {/snippet}
  </Menu>
</div>

<style>
  .here {
    gap: 0;
    padding: 4px 6px 6px 14px;
  }
</style>
