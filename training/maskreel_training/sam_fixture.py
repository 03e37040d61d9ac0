"""Writes the fixture of `tests/node/networks/sam-parity.test.ts`: `transformers`' logits on a drawn clip.

python -m maskreel_training.sam_fixture ../public/models/sam-tiny.safetensors ../tests/fixtures/sam-tiny.json

It runs the shipped weights at a small working size, and needs `transformers`, which training does not.
"""

import json
import sys
from pathlib import Path

import torch
from safetensors.torch import load_file
from transformers import Sam2VideoConfig, Sam2VideoModel
from transformers.models.sam2_video.modeling_sam2_video import Sam2VideoInferenceSession

from .sam_reference import DEVIATION, GIVEN, MEAN

SIDE = 224
# Enough for the oldest recent frame to leave the memory bank.
TRACKED = 8
EVERY = 29


def drawn(frame: int) -> tuple[torch.Tensor, torch.Tensor]:
    """A striped ball that passes a plain one, and its mask. The test draws the same."""
    y, x = torch.meshgrid(torch.arange(SIDE), torch.arange(SIDE), indexing="ij")
    ball = (x - 60 - 9 * frame) ** 2 + (y - 100 - 2 * frame) ** 2 < 36**2
    other = (x - 160) ** 2 + (y - 150) ** 2 < 30**2
    red = torch.where(ball | other, 220, 60 + (x + 2 * y) % 50)
    green = torch.where(ball, 40 + 8 * (y % 16), 110)
    return torch.stack([red, green, 40 + x // 3], -1), ball


def shipped_model(file: Path) -> Sam2VideoModel:
    config = Sam2VideoConfig.from_pretrained("facebook/sam2.1-hiera-tiny")
    config.image_size = config.prompt_encoder_config.image_size = SIDE
    config.vision_config.backbone_feature_sizes = [[SIDE // stride] * 2 for stride in (4, 8, 16)]
    config.memory_attention_rope_feat_sizes = [SIDE // 16] * 2
    weights = load_file(file)
    for name in [name for name in weights if name.endswith(".row_scales")]:
        scales, rounded = weights.pop(name), name.removesuffix(".row_scales")
        weights[rounded] = (weights[rounded].flatten(1) * scales[:, None]).view(weights[rounded].shape)
    model = Sam2VideoModel(config).eval()
    model.load_state_dict(weights)
    # Below the trained size, Maskreel takes the middle of the position embedding.
    backbone, across = model.vision_encoder.backbone, SIDE // 4
    middle = slice((256 - across) // 2, (256 + across) // 2)
    background = torch.nn.functional.interpolate(backbone.pos_embed, (256, 256), mode="bicubic")
    backbone.pos_embed = torch.nn.Parameter(background[..., middle, middle])
    return model


@torch.no_grad()
def main(weights: Path, out: Path) -> None:
    model = shipped_model(weights)
    pictures = torch.stack([drawn(frame)[0] for frame in range(GIVEN)])
    video = ((pictures / 255 - MEAN) / DEVIATION).permute(0, 3, 1, 2)
    session = Sam2VideoInferenceSession(video=video, video_height=SIDE, video_width=SIDE, dtype=torch.float32)
    session.add_mask_inputs(session.obj_id_to_idx(1), 0, drawn(0)[1].float()[None, None])
    session.obj_with_new_inputs = [1]
    logits = [model(inference_session=session, frame_idx=frame).pred_masks for frame in range(TRACKED + 1)]
    samples = [[round(logit, 3) for logit in one.flatten()[::EVERY].tolist()] for one in logits[1:]]
    out.write_text(
        json.dumps({"side": SIDE, "every": EVERY, "frames": samples}, separators=(",", ":")) + "\n"
    )


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
