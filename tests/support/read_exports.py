"""python read_exports.py FOLDER WIDTH HEIGHT: prints, for each export in it, what an outside reader makes of its frames.

The result is JSON: export → frame → class name → the indices of its pixels.
"""

import contextlib
import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import supervision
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


READERS = {"yolo": yolo, "labelme": labelme, "cvat": cvat, "coco": coco}
SIZE = int(sys.argv[3]), int(sys.argv[2])

result: dict[str, dict[str, dict[str, list[int]]]] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
with contextlib.redirect_stdout(sys.stderr):
    for export in Path(sys.argv[1]).iterdir():
        for frame, name, pixels in READERS[export.name.split("-")[0]](export):
            result[export.name][frame][name] += np.flatnonzero(pixels).tolist()
print(json.dumps(result))
