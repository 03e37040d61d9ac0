/** Tracks as ST-COCO detections: COCO's boxes, with the video, the frame number and the track. */
import { boxArea } from '../base/geometry.ts';
import type { FootageInfo } from '../media/contract.ts';
import { CATEGORIES } from './categories.ts';
import type { Sighting, BoxTrack } from './contract.ts';
import { boxBetween } from './measures.ts';

const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));

/** The sightings, with straight lines drawn between them over the frames that were not sampled. */
function onEveryFrame(sightings: Sighting[]): Sighting[] {
  return sightings.flatMap((from, index) => {
    const to = sightings.at(index + 1);
    if (!to) return [from];
    return Array.from({ length: to.frame - from.frame }, (_, step) => {
      const share = step / (to.frame - from.frame);
      const score = from.score + share * (to.score - from.score);
      return { ...from, frame: from.frame + step, box: boxBetween(from.box, to.box, share), score };
    });
  });
}

/** `fileNames` has one name for each frame. Every box of a track is given the track's category. */
export function toStCoco(
  { name, width, height }: Pick<FootageInfo, 'name' | 'width' | 'height'>,
  fileNames: string[],
  tracks: BoxTrack[],
): object {
  const boxes = tracks.flatMap((track) => onEveryFrame(track.sightings).map((sighting) => ({ track, ...sighting })));
  return {
    info: { description: `Objects that Maskreel found in ${name}` },
    images: fileNames.map((file_name, id) => ({ id, file_name, width, height, video: name, frame_number: id })),
    annotations: boxes
      .sort((a, b) => a.frame - b.frame)
      .map(({ track, frame, box, score }, id) => ({
        id,
        image_id: frame,
        category_id: track.categoryId,
        bbox: [box.x, box.y, box.width, box.height].map((side) => rounded(side, 2)),
        area: rounded(boxArea(box), 2),
        score: rounded(score, 4),
        id_track: String(track.id),
        iscrowd: 0,
        ignore: 0,
        occluded: '0',
      })),
    categories: CATEGORIES.map((category, id) => ({ id, name: category, supercategory: 'object' })).slice(1),
  };
}
