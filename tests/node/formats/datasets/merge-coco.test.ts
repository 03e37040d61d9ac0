import { expect, test } from 'vitest';
import { mergeCoco } from '../../../../src/formats/datasets/merge-coco.ts';
import { textStream } from '../../../../src/formats/files/text.ts';

function part(name: string, category: string) {
  const images = [{ id: 1, file_name: '0.jpg' }];
  const annotations = [{ id: 1, image_id: 1, category_id: 1, track_id: 3 }];
  return { name, text: JSON.stringify({ images, annotations, categories: [{ id: 1, name: category }] }) };
}

test('no two clips share a track id, and categories are joined by name', async () => {
  const merged = mergeCoco([part('a', 'dog'), part('b', 'car'), part('c', 'dog')], 'set');
  expect(await new Response(textStream(merged)).json()).toMatchObject({
    images: ['a', 'b', 'c'].map((name, i) => ({ id: i + 1, file_name: `${name}/0.jpg` })),
    annotations: [1, 2, 1].map((category_id, i) => ({
      image_id: i + 1,
      category_id,
      track_id: 3 * (i + 1),
      id_track: 3,
    })),
    categories: [
      { id: 1, name: 'dog' },
      { id: 2, name: 'car' },
    ],
  });
});
