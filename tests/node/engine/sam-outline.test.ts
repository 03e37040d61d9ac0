import { expect, test } from 'vitest';
import { cropImage } from '../../../src/masks/resample.ts';
import { regionsOf } from '../../../src/masks/regions.ts';
import { Outliner } from '../../../src/vos/sam/outline.ts';

const source = { width: 240, height: 240 };
const seen = { x: 0, y: 0, ...source };

function noiseFrom(seed: number) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;
}

/** A soft disc in 60×60 logits, with `change` added. */
function disc(x: number, change = (_x: number, _y: number) => 0) {
  const data = Float32Array.from({ length: 60 * 60 }, (_, i) => {
    const at = { x: i % 60, y: Math.floor(i / 60) };
    return Math.min(8, 1.5 * (15 - Math.hypot(at.x - x, at.y - 30))) + change(at.x, at.y);
  });
  return {
    seen,
    logits: { width: 60, height: 60, data },
    mask: { box: { x: 4 * x - 62, y: 58, width: 128, height: 128 } },
  };
}

/** Both sides of any edge have the same colours: blotches, which stay or change from frame to frame. */
function outliner(isStill: boolean) {
  function picture(frame: number) {
    const noise = noiseFrom(isStill ? 7 : 7 + frame);
    const blotches = Array.from({ length: 80 * 80 }, () => 120 + 90 * noise());
    const level = (i: number) => blotches[Math.floor(i / 240 / 3) * 80 + Math.floor((i % 240) / 3)];
    return { ...source, data: Uint8ClampedArray.from({ length: 4 * 240 * 240 }, (_, i) => level(i >> 2)) };
  }
  return new Outliner({ pixels: async (frame, { crop }) => cropImage(picture(frame), crop) }, source, true);
}

function piecesAndHoles({ logits }) {
  return [regionsOf(logits, true).length, regionsOf(logits, false).filter(({ touchesEdge }) => !touchesEdge).length];
}

test('where the colours are alike, a disc has one piece and no hole', async () => {
  const changing = outliner(false);
  for (const frame of [0, 1, 2]) expect(piecesAndHoles(await changing.draw(frame, disc(30)))).toEqual([1, 0]);
});

test('a small hole and a small piece that SAM is sure of stay', async () => {
  const isNear = (x, y, to) => Math.abs(x - to) < 2 && Math.abs(y - 30) < 2;
  const prediction = disc(30, (x, y) => (isNear(x, y, 30) ? -16 : isNear(x, y, 50) ? 16 : 0));
  expect(piecesAndHoles(await outliner(true).draw(0, prediction))).toEqual([2, 1]);
});

test("a still object's edge hardly follows SAM's noise, but follows a move", async () => {
  async function changedPixels(second, isSecondAlone = false) {
    const still = outliner(true);
    const first = (await still.draw(0, disc(30))).logits.data;
    const { logits } = await (isSecondAlone ? outliner(true) : still).draw(1, { ...second, mask: disc(30).mask });
    return logits.data.filter((logit, i) => logit > 0 !== first[i] > 0).length;
  }
  const noisy = disc(30, noiseFrom(3));
  expect(await changedPixels(noisy)).toBeLessThan((await changedPixels(noisy, true)) / 3);
  expect(await changedPixels(disc(35))).toBeGreaterThan(0.75 * (await changedPixels(disc(35), true)));
});
