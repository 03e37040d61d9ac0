import { averagePrecision } from '../../src/detect/average-precision.ts';
import { listSome } from '../../src/formats/reading/wording.ts';
import { defineCommand, type SharedOptions } from '../flags/options.ts';
import { readBoxPair } from '../scoring/box-files.ts';
import { mean } from '../scoring/davis.ts';
import { printResult, warn } from '../terminal.ts';

export const evalBoxes = defineCommand('boxes', "score boxes by COCO's average precision at IoU 0.5", [])
  .argument('<predicted>', "a COCO or ST-COCO file with scores, or COCO's list of results")
  .argument('<truth>', 'a COCO or ST-COCO file')
  .option('--any-class', 'treat all categories as one')
  .action(async (predicted: string, truth: string, options: SharedOptions & { anyClass?: boolean }) => {
    const { found, truths, categoryNames, strays, strayCategories } = await readBoxPair(predicted, truth);
    if (strays > 0) warn(`Not scored, as ${truth} does not have their images: ${strays} of the predicted boxes.`);
    if (options.anyClass) for (const box of [...found, ...truths]) box.category = 0;
    else if (strayCategories.length > 0)
      warn(`Not scored, as ${truth} has no such category: ${listSome(strayCategories)}.`);
    const categories = averagePrecision(found, truths).map(({ category, precision, recall }) => ({
      name: options.anyClass ? 'any' : categoryNames.get(category) || String(category),
      AP50: 100 * precision,
      recall: 100 * recall,
    }));
    const [AP50, recall] = (['AP50', 'recall'] as const).map((field) => mean(categories.map((one) => one[field])));
    const lines = [...categories, { name: 'Mean', AP50, recall }].map(
      (one) => `${one.name.padEnd(20)} AP50 ${one.AP50.toFixed(2)}  recall ${one.recall.toFixed(2)}`,
    );
    printResult(options, { AP50, recall, categories }, lines.join('\n'));
  });
