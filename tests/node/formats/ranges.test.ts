import { expect, test } from 'vitest';
import { asInput, differingPixels, exampleSource, exported, read } from '../../support/masks.ts';

const part = exampleSource({ frames: [1, 3], references: [3] });
const jsonOf = async (id) => JSON.parse(new TextDecoder().decode([...(await exported(id, part)).values()][0]));

test.each(['masks', 'mattes', 'soft', 'cutouts', 'coco', 'st-coco', 'youtube-vis', 'mots'])(
  'some frames in %s read back to the frames that they came from',
  async (id) => {
    const masks = await read(asInput(await exported(id, part)));
    expect(masks.frames).toEqual([1, 3]);
    for (const frame of [1, 3]) expect(differingPixels(await masks.labels(frame), await part.labels(frame))).toBe(0);
  },
);

test('annotation files list the chosen frames alone', async () => {
  expect((await jsonOf('st-coco')).images.map((image) => image.frame_number)).toEqual([1, 3]);
  expect((await jsonOf('youtube-vis')).videos).toMatchObject([{ length: 2 }]);
});
