import { expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.ts';
import { framesIn } from '../../../src/base/geometry.ts';
import { Job } from '../../../src/base/job.ts';
import { THUMBNAIL } from '../../../src/shots/thumbnail.ts';
import { CutSearch } from '../../../src/studio/shots/cut-search.ts';

const ALL = { first: 0, last: 119 };
const CUTS = [30, 70];

/** Still shots, each with a pattern of its own. */
function thumbnailOf(frame: number) {
  const shot = 1 + CUTS.filter((cut) => cut <= frame).length;
  const data = new Uint8ClampedArray(4 * THUMBNAIL.width * THUMBNAIL.height).map((_, i) => {
    const cell = (((i >> 2) % THUMBNAIL.width) >> 2) + 16 * Math.floor(i / 16 / THUMBNAIL.width);
    return i % 4 === shot - 1 ? 0 : 255 * Number(Math.sin(cell * cell * shot) > 0);
  });
  return { ...THUMBNAIL, data };
}

function start(isDamaged: (frame: number) => boolean = () => false) {
  const read: number[] = [];
  const project = { frameCount: ALL.last + 1, foundCuts: undefined };
  const store = { project, setFoundCuts: async (foundCuts) => void Object.assign(project, { foundCuts }) };
  async function pixels(frame: number) {
    read.push(frame);
    if (isDamaged(frame)) throw new InputError(`Frame ${frame} cannot be decoded.`);
    return thumbnailOf(frame);
  }
  const search = new CutSearch(store as never, () => ({ coarseReader: () => ({ pixels }) }) as never);
  return { read, project, searchAll: () => search.within(new Job(), ALL) };
}

test('a search reads each frame once, in order', async () => {
  const { read, project, searchAll } = start();
  await searchAll();
  await searchAll();
  expect(read).toEqual(framesIn(ALL));
  expect(project.foundCuts).toEqual({ searched: [ALL], frames: CUTS });
});

test('the cuts beyond a damaged frame are found', async () => {
  const { project, searchAll } = start((frame) => frame === 0 || frame === 20);
  await searchAll();
  expect(project.foundCuts).toEqual({ searched: [ALL], frames: CUTS });
});

test('footage that could not be read is searched once it can be', async () => {
  let isGone = true;
  const { project, searchAll } = start(() => isGone);
  await searchAll();
  isGone = false;
  await searchAll();
  expect(project.foundCuts).toEqual({ searched: [ALL], frames: CUTS });
});
