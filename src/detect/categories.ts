import { InputError } from '../base/errors.ts';

/** COCO's category names by id. The detector was trained on 80 of them. */
export const CATEGORIES: readonly string[] = `
  object, person, bicycle, car, motorcycle, airplane, bus, train, truck, boat, traffic light, fire hydrant,
  street sign, stop sign, parking meter, bench, bird, cat, dog, horse, sheep, cow, elephant, bear, zebra,
  giraffe, hat, backpack, umbrella, shoe, eye glasses, handbag, tie, suitcase, frisbee, skis, snowboard,
  sports ball, kite, baseball bat, baseball glove, skateboard, surfboard, tennis racket, bottle, plate,
  wine glass, cup, fork, knife, spoon, bowl, banana, apple, sandwich, orange, broccoli, carrot, hot dog, pizza,
  donut, cake, chair, couch, potted plant, bed, mirror, dining table, window, desk, toilet, door, tv, laptop,
  mouse, remote, keyboard, cell phone, microwave, oven, toaster, sink, refrigerator, blender, book, clock, vase,
  scissors, teddy bear, hair drier, toothbrush`
  .split(',')
  .map((name) => name.trim());

const UNTRAINED = 'object,street sign,hat,shoe,eye glasses,plate,mirror,window,desk,door,blender'.split(',');

/** The categories that the detector was trained to find. */
export const CLASSES = CATEGORIES.filter((name) => !UNTRAINED.includes(name));

/** → the names in COCO's spelling, each once. Throws InputError for a name that is none of the detector's. */
export function checkClasses(names: string[]): string[] {
  if (!Array.isArray(names) || names.length === 0)
    throw new InputError('Name at least one class to find, such as person.');
  const spelt = names.map((name) =>
    String(name)
      .trim()
      .toLowerCase()
      .replaceAll(/[\s_-]+/g, ' '),
  );
  const unknown = names.filter((_, index) => !CLASSES.includes(spelt[index]));
  if (unknown.length === 0) return [...new Set(spelt)];
  throw new InputError(`The detector has no class “${unknown.join('” or “')}”. It knows: ${CLASSES.join(', ')}.`);
}
