"""Writes what PyTorch answers on a tiny drawn clip. The TypeScript graphs are tested against it."""

from pathlib import Path

import cv2
import numpy as np
import torch
from safetensors.torch import save_file
from torch import Tensor
from torch.nn import functional as F

from .arrays import Bytes
from .data.cache import FEATURE_SCALE
from .heads import TRAINING, load_clicker, load_tracker
from .networks.backbone import PATCH, Backbone, normalise
from .networks.clicker import Prompts
from .networks.tracker import Encoded, aggregate, encode_value, soften

EXPECTED = TRAINING.parent / "tests/support/expected/builtin.safetensors"
ROWS, COLUMNS, FRAMES = 6, 8, 3
# tests/support/light-parity.ts gives the same prompts.
PROMPTS = {
    "click": Prompts(positive=[(30.5, 40.5)]),
    "box": Prompts(box=(62, 14, 100, 50)),
    "correction": Prompts(positive=[(30.5, 40.5)], negative=[(70, 30), (78, 30), (86, 30)]),
}


@torch.no_grad()
def write_expected(weights: Path) -> None:
    rgb, labels = _draw_clip()
    images = normalise(rgb)
    stored = (Backbone()(images) * FEATURE_SCALE).round().clamp(-127, 127).char()
    taps = stored / FEATURE_SCALE
    masks = F.avg_pool2d(torch.from_numpy(np.stack([labels == 1, labels == 2]))[:, None].float(), 2)
    answers = _track(weights, taps, images, masks) | _click(weights, taps[:1], images[:1], masks)
    given = {"rgb": torch.from_numpy(rgb), "taps": stored.flatten(2).transpose(1, 2)}
    tensors = given | {name: tensor.half() for name, tensor in {"masks": masks, **answers}.items()}
    EXPECTED.parent.mkdir(exist_ok=True)
    save_file({name: tensor.contiguous() for name, tensor in tensors.items()}, EXPECTED)


def _draw_clip() -> tuple[Bytes, Bytes]:
    """A disc and a square that drift over a mottled ground, and their labels on the first frame."""
    size = (COLUMNS * PATCH, ROWS * PATCH)
    mottle = np.random.default_rng(0).integers(70, 150, (12, 16, 3), np.uint8)
    pictures = np.stack([cv2.resize(mottle, size, interpolation=cv2.INTER_CUBIC)] * FRAMES)
    labels = np.zeros(size[::-1], np.uint8)
    for time, picture in enumerate(pictures):
        _draw_objects(picture, time, (230, 60, 40), (240, 230, 90))
    _draw_objects(labels, 0, (1,), (2,))
    return pictures.astype(np.uint8), labels


def _draw_objects(canvas: Bytes, time: int, disc: tuple[int, ...], square: tuple[int, ...]) -> None:
    cv2.circle(canvas, (30 + 4 * time, 40 + 2 * time), 19, disc, cv2.FILLED)
    cv2.rectangle(canvas, (64, 16 + 5 * time, 34, 32), square, cv2.FILLED)


def _track(weights: Path, taps: Tensor, images: Tensor, masks: Tensor) -> dict[str, Tensor]:
    """The first frame is the reference, and every later one enters working memory."""
    model = load_tracker(weights)
    frames = [model.frame(taps[t : t + 1], images[t : t + 1]) for t in range(FRAMES)]
    reference = previous = encode_value(frames[0], soften(masks))
    working: list[Encoded] = []
    answers: dict[str, Tensor] = {}
    for time, frame in enumerate(frames[1:], 1):
        decoded, quality = model(frame, [reference], working, previous)
        answers |= {f"logits{time}": decoded.logits, f"quality{time}": quality.sigmoid()}
        previous = encode_value(frame, soften(aggregate(decoded.logits)), previous)
        working.append(previous)
    return answers


def _click(weights: Path, taps: Tensor, image: Tensor, masks: Tensor) -> dict[str, Tensor]:
    model = load_clicker(weights)
    frame = model.frame(taps, image)
    both = masks.sum(0, keepdim=True)
    answers = {}
    for name, prompts in PROMPTS.items():
        logits = model(frame, model.alike(frame), prompts, both * (name == "correction")).logits
        answers[name] = F.interpolate(logits, scale_factor=2, mode="bilinear").sigmoid()
    return answers
