import { InputError } from '../../src/base/errors.ts';
import { sameSize } from '../../src/base/geometry.ts';
import { attemptIoU, type ClickPrompt, nextClick } from '../../src/vos/interaction/simulated-clicks.ts';
import { defineCommand, type SharedOptions, wholeNumber } from '../flags/options.ts';
import { type ClickTruth, listStills, readClickTruth, type ClickSample } from '../scoring/click-truth.ts';
import { mean } from '../scoring/davis.ts';
import { partOf, splitOption } from '../scoring/splits.ts';
import { takeShard } from '../flags/shard.ts';
import { counted, printPartial, printResult } from '../terminal.ts';
import { Workbench } from '../workbench.ts';

/** The protocol of RITM and its forerunners. */
const THRESHOLD = 0.49;
const MOST_CLICKS = 20;
const GOAL = 0.9;

export const evalClicks = defineCommand('clicks', 'count the simulated clicks that reach an IoU of 85 and 90 per cent')
  .argument('<dataset>', 'a folder with images/ and masks/, data_GT/ and boundary_GT/, or img/ and gt/')
  .addOption(splitOption())
  .option('--most-clicks <n>', 'give a picture up after so many', wholeNumber(1), MOST_CLICKS)
  .action(async (path: string, options: SharedOptions & { mostClicks: number; split?: string }) => {
    const stills = takeShard(listStills((await partOf(path, options.split)).folder), options.shard);
    if (stills.length === 0) throw new InputError(`This shard of ${path} has no picture.`);
    const results: { name: string; ious: number[] }[] = [];
    await Workbench.run(options, ['clicks'], async (bench) => {
      for (const still of stills) {
        const ious = await simulate(bench, still, options.mostClicks);
        results.push({ name: still.name, ious });
        const course = `IoU ${ious[0].toFixed(3)} to ${ious.at(-1)!.toFixed(3)}`;
        printPartial(options, `${still.name.padEnd(20)} ${counted(ious.length, 'click').padEnd(9)}  ${course}`);
      }
    });
    const noc = (goal: number) =>
      mean(results.map(({ ious }) => ious.findIndex((iou) => iou >= goal) + 1 || options.mostClicks));
    const [noc80, noc85, noc90] = [0.8, 0.85, GOAL].map(noc);
    const firstClickIoU = mean(results.map(({ ious }) => ious[0]));
    printResult(
      options,
      { noc80, noc85, noc90, firstClickIoU, images: results.length, results },
      `NoC@85 ${noc85.toFixed(2)}  NoC@90 ${noc90.toFixed(2)}  first-click IoU ${firstClickIoU.toFixed(3)}  ` +
        `(${counted(results.length, 'picture')})`,
    );
  });

/** The IoU after each click, up to the first that reaches the goal. */
function simulate(bench: Workbench, still: ClickSample, mostClicks: number): Promise<number[]> {
  const { name, image, mask } = still;
  const { app } = bench;
  return bench.withClip({ name, files: [image] }, async (footage) => {
    const target = await readClickTruth(still);
    if (!sameSize(target.truth, footage)) throw new InputError(`${mask.path} differs in size from ${image.path}.`);
    if (!target.truth.data.includes(1)) throw new InputError(`${mask.path} marks no object.`);
    await app.project('configure', { clicks: { threshold: THRESHOLD } });
    await bench.loadModels();
    return clickUntilGoal(bench, target, mostClicks);
  });
}

async function clickUntilGoal({ app }: Workbench, target: ClickTruth, mostClicks: number): Promise<number[]> {
  const object = await app.project('addObject');
  const clicks: ClickPrompt[] = [];
  const ious: number[] = [];
  let predicted = await app.project('mask', 0, object);
  while (clicks.length < mostClicks && (ious.at(-1) ?? 0) < GOAL) {
    const click = nextClick({ ...target, predicted }, clicks);
    if (!click) break;
    clicks.push(click);
    await app.project('prompt', 0, object, click);
    predicted = await app.project('mask', 0, object);
    ious.push(attemptIoU({ ...target, predicted }));
  }
  return ious;
}
