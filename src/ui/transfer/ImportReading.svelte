<!-- What settles how masks are read, in place of a guess. -->
<script lang="ts">
  import type { BoxesAre, MasksAre, ReadingChoices } from '../../formats/contract.ts';
  import Segmented from '../kit/Segmented.svelte';

  interface Props {
    choices: ReadingChoices;
    hasPictures: boolean;
    hasBoxes: boolean;
    onchange: (changes: ReadingChoices) => void;
  }

  let { choices, hasPictures, hasBoxes, onchange }: Props = $props();

  const KINDS: { value: MasksAre | undefined; label: string; tip: string }[] = [
    { value: undefined, label: 'Automatic', tip: 'By what the pictures hold' },
    { value: 'matte', label: 'Matte', tip: 'One object, where a picture is at least half bright or opaque' },
    { value: 'labels', label: 'Labels', tip: 'Each grey value is an object' },
  ];
  const FOLDERS: { value: ReadingChoices['foldersAre']; label: string; tip: string }[] = [
    { value: undefined, label: 'Automatic', tip: 'By the names of the folders and files' },
    { value: 'frames', label: 'Frames', tip: 'A folder for each frame, with a file for each object' },
    { value: 'objects', label: 'Objects', tip: 'A folder for each object, with a file for each frame' },
  ];

  const BOXES: { value: BoxesAre | undefined; label: string; tip: string }[] = [
    { value: 'prompts', label: 'Prompts', tip: 'The object in each box becomes a reference' },
    { value: 'masks', label: 'Rectangles', tip: 'Each box is filled' },
  ];

  function renumber(input: HTMLInputElement): void {
    onchange({ firstNumber: input.value === '' ? undefined : input.valueAsNumber, frameOf: {} });
  }
</script>

<div class="reading row">
  <label class="row" data-tip="The number that the files give to the clip's first frame">
    First number
    <input
      type="number"
      class="numeric"
      min="0"
      placeholder="Automatic"
      value={choices.firstNumber ?? ''}
      onchange={(event) => renumber(event.currentTarget)}
    />
  </label>
  {#if hasBoxes}
    <div class="row">
      Boxes
      <Segmented
        label="Boxes are"
        options={BOXES}
        value={choices.boxesAre}
        onchange={(boxesAre) => onchange({ boxesAre })}
      />
    </div>
  {:else if hasPictures}
    <div class="row">
      Greys
      <Segmented
        label="Greys are"
        options={KINDS}
        value={choices.masksAre}
        onchange={(masksAre) => onchange({ masksAre })}
      />
    </div>
    <div class="row">
      Folders
      <Segmented
        label="Folders are"
        options={FOLDERS}
        value={choices.foldersAre}
        onchange={(foldersAre) => onchange({ foldersAre, frameOf: {} })}
      />
    </div>
  {/if}
</div>

<style>
  .reading {
    flex-wrap: wrap;
    justify-content: space-between;
  }
  input {
    width: 104px;
  }
</style>
