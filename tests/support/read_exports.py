"""python read_exports.py FOLDER WIDTH HEIGHT: prints, for each export in it, what an outside reader makes of its frames.

The result is JSON: export → frame → class name → the indices of its pixels. A box stands for the pixels in it.
For MOT, which names no classes, the key is `id:class`, and `HOTA` is the score of the file against itself.
"""

import contextlib
import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import supervision
import trackeval
from datumaro.components.annotation import AnnotationType, Mask
from datumaro.plugins.data_formats.cvat.base import CvatBase
from numpy.typing import NDArray
from pycocotools import mask as rle
from pycocotools.coco import COCO

Found = Iterator[tuple[str, str, NDArray[np.generic]]]


def from_supervision(dataset: supervision.DetectionDataset) -> Found:
    for path, _, detections in dataset:
        for _, mask, _, class_id, *_ in detections:
            yield Path(path).stem, dataset.classes[class_id], mask


def yolo(folder: Path) -> Found:
    paths = (str(folder / part) for part in ("images/train", "labels/train", "data.yaml"))
    return from_supervision(supervision.DetectionDataset.from_yolo(*paths, force_masks=True))


def filled(left: float, top: float, right: float, bottom: float) -> NDArray[np.bool_]:
    pixels = np.zeros(SIZE, bool)
    pixels[round(top) : round(bottom), round(left) : round(right)] = True
    return pixels


def boxes(folder: Path) -> Found:
    paths = (str(folder / part) for part in ("images/train", "labels/train", "data.yaml"))
    dataset = supervision.DetectionDataset.from_yolo(*paths)
    for path, _, detections in dataset:
        for corners, _, _, class_id, *_ in detections:
            yield Path(path).stem, dataset.classes[class_id], filled(*corners)


def mot(folder: Path) -> Found:
    """The file is both the ground truth and a tracker's result."""
    dataset = trackeval.datasets.MotChallenge2DBox(
        {
            "GT_FOLDER": str(folder),
            "GT_LOC_FORMAT": "{gt_folder}/{seq}.txt",
            "TRACKERS_FOLDER": str(folder.parent),
            "TRACKERS_TO_EVAL": [folder.name],
            "TRACKER_SUB_FOLDER": "",
            "SKIP_SPLIT_FOL": True,
            "SEQ_INFO": {"clip": 4},
            "PRINT_CONFIG": False,
        }
    )
    raw = dataset.get_raw_seq_data(folder.name, "clip")
    for frame, found in enumerate(zip(raw["gt_ids"], raw["gt_classes"], raw["gt_dets"], strict=True)):
        for track, class_id, (x, y, width, height) in zip(*found, strict=True):
            yield f"frame_{frame:06}", f"{track}:{class_id}", filled(x, y, x + width, y + height)
    scores = trackeval.metrics.HOTA().eval_sequence(dataset.get_preprocessed_seq_data(raw, "pedestrian"))
    hota[folder.name] = float(scores["HOTA"].mean())


def labelme(folder: Path) -> Found:
    return from_supervision(supervision.DetectionDataset.from_labelme(str(folder), str(folder), force_masks=True))


def cvat(folder: Path) -> Found:
    dataset = CvatBase(str(folder / "clip.xml"))
    labels = dataset.categories()[AnnotationType.label]
    for item in dataset:
        height, width = SIZE
        for shape in item.annotations:
            if shape.attributes.get("outside"):
                continue
            is_mask = isinstance(shape, Mask)
            mask = shape.image if is_mask else rle.decode(rle.frPyObjects([shape.points], height, width))
            yield item.id, labels[shape.label].name, mask


def coco(folder: Path) -> Found:
    dataset = COCO(str(folder / "clip.json"))
    for annotation in dataset.anns.values():
        name = Path(dataset.imgs[annotation["image_id"]]["file_name"]).stem
        yield name, dataset.cats[annotation["category_id"]]["name"], dataset.annToMask(annotation)


READERS = {"yolo": yolo, "boxes": boxes, "mot": mot, "labelme": labelme, "cvat": cvat, "coco": coco}
SIZE = int(sys.argv[3]), int(sys.argv[2])

hota: dict[str, float] = {}
result: dict[str, dict[str, dict[str, list[int]]]] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
with contextlib.redirect_stdout(sys.stderr):
    for export in Path(sys.argv[1]).iterdir():
        for frame, name, pixels in READERS[export.name.split("-")[0]](export):
            result[export.name][frame][name] += np.flatnonzero(pixels).tolist()
print(json.dumps({**result, "HOTA": hota}))
