<script lang="ts">
  import CircleHelp from '@lucide/svelte/icons/circle-question-mark';
  import Clapperboard from '@lucide/svelte/icons/clapperboard';
  import Button from '../../kit/Button.svelte';
  import { formatCount } from '../../kit/format.ts';
  import Menu, { type MenuItem } from '../../kit/Menu.svelte';
  import CommandButton from '../CommandButton.svelte';
  import { describeCommand, useEditor } from '../context.ts';

  const { commands, cuts, questions, propagation } = useEditor();
  const items: MenuItem[] = $derived([
    describeCommand(commands, 'previousShot'),
    describeCommand(commands, 'nextShot'),
    { label: 'Remove all cuts', hint: 'Tracking then runs through them', separated: true, run: () => cuts.removeAll() },
  ]);
</script>

<CommandButton
  command="toggleCut"
  icon={Clapperboard}
  label={cuts.isHere ? 'Remove the cut before this frame' : 'Add a cut before this frame'}
  pressed={cuts.isHere}
/>
{#if cuts.starts.length > 1}
  <Menu {items}>
    {#snippet trigger(props)}
      <Button {...props} variant="ghost">
        <span class="numeric">Shot {cuts.shotNumber} of {cuts.starts.length}</span>
      </Button>
    {/snippet}
  </Menu>
{/if}
{#if !propagation.task.running && questions.all.length > 0}
  <CommandButton
    command="nextQuestion"
    icon={CircleHelp}
    text="{formatCount(questions.all.length)} unanswered"
    variant="ghost"
  />
{/if}
