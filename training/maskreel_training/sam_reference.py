"""What `transformers`' Sam2VideoModel gives on a clip, for `benchmarks/sam-parity.ts` to compare with.

python -m maskreel_training.sam_reference FRAMES FIRST.png OUT

It needs `transformers`, which training does not.
"""

import json
import sys
from pathlib import Path

import numpy as np
import torch
from PIL import Image
from scipy.ndimage import distance_transform_edt
from transformers import Sam2VideoModel
from transformers.models.sam2_video.modeling_sam2_video import Sam2VideoInferenceSession

SIDE = 1024
TRACKED = 10
# A shorter clip would change how SAM encodes the age of a pointer.
GIVEN = 16
CLICKS = 3
MEAN, DEVIATION = torch.tensor([0.485, 0.456, 0.406]), torch.tensor([0.229, 0.224, 0.225])


def session_for(video: torch.Tensor) -> Sam2VideoInferenceSession:
    return Sam2VideoInferenceSession(video=video, video_height=SIDE, video_width=SIDE, dtype=torch.float32)


def enlarged(logits: torch.Tensor) -> torch.Tensor:
    return torch.nn.functional.interpolate(logits, (SIDE, SIDE), mode="bilinear")[:, 0]


def track(model: Sam2VideoModel, video: torch.Tensor, first: torch.Tensor, out: Path) -> None:
    session, ids = session_for(video), sorted(set(first.flatten().tolist()) - {0})
    for label in ids:
        session.add_mask_inputs(session.obj_id_to_idx(label), 0, (first == label).float()[None, None])
    session.obj_with_new_inputs = list(ids)
    for frame in range(TRACKED + 1):
        logits = enlarged(model(inference_session=session, frame_idx=frame).pred_masks)
        winners = torch.cat([torch.zeros(1, SIDE, SIDE), logits]).argmax(0)
        torch.tensor([0, *ids], dtype=torch.uint8)[winners].numpy().tofile(out / f"{frame}.labels")


def click(model: Sam2VideoModel, video: torch.Tensor, target: torch.Tensor, out: Path) -> None:
    """Each click goes to the heart of the largest error."""
    session, mask = session_for(video), torch.zeros_like(target)
    index = session.obj_id_to_idx(1)
    clicks: list[list[int]] = []
    logits = None
    for number in range(CLICKS):
        y, x = divmod(int(distance_transform_edt((mask != target).numpy()).argmax()), SIDE)
        clicks.append([x, y, int(target[y, x])])
        points = torch.tensor(clicks)[None, None]
        inputs = {"point_coords": points[..., :2].float(), "point_labels": points[..., 2].int()}
        # As Meta's predictor does, and the model's own `forward` does not, this feeds the last answer back.
        logits = model._run_single_frame_inference(
            session, 0, index, 1, True, inputs, None, False, prev_sam_mask_logits=logits
        )["pred_masks"]
        mask = enlarged(logits)[0] > 0
        mask.numpy().tofile(out / f"click{number}.labels")
    (out / "clicks.json").write_text(json.dumps(clicks))


def main(frames: Path, first_mask: Path, out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    paths = sorted(frames.iterdir())[:GIVEN]
    pictures = np.stack([np.array(Image.open(path).convert("RGBA").resize((SIDE, SIDE))) for path in paths])
    for frame, picture in enumerate(pictures):
        picture.tofile(out / f"{frame}.rgba")
    video = ((torch.from_numpy(pictures[..., :3]) / 255 - MEAN) / DEVIATION).permute(0, 3, 1, 2)
    first = torch.from_numpy(np.array(Image.open(first_mask).resize((SIDE, SIDE), Image.Resampling.NEAREST)))
    first.numpy().tofile(out / "first.labels")
    model = Sam2VideoModel.from_pretrained("facebook/sam2.1-hiera-tiny")
    with torch.no_grad():
        click(model, video, first == 1, out)
        track(model, video, first, out)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
