"""Times SAM 2.1 tiny in PyTorch for `benchmarks/gpu`: in fp16 on CUDA if it is there, else on the CPU.

python sam_speed.py [--side 448] [--fp32]

It needs `transformers`, and no network: the weights are random, which changes no time.
"""

import argparse
import statistics
import time

import torch
from transformers import Sam2VideoConfig, Sam2VideoModel
from transformers.models.sam2_video.modeling_sam2_video import Sam2VideoInferenceSession

# Memory is full after seven frames, and the frames after those are timed.
FILLING = 8
TIMED = 8


def model_at(side: int) -> Sam2VideoModel:
    config = Sam2VideoConfig(image_size=side, memory_attention_rope_feat_sizes=[side // 16] * 2)
    config.prompt_encoder_config.image_size = side
    config.vision_config.backbone_config.image_size = [side, side]
    config.vision_config.backbone_feature_sizes = [[side // stride] * 2 for stride in (4, 8, 16)]
    return Sam2VideoModel(config)


def main(side: int, fp32: bool) -> None:
    device = "cuda" if torch.cuda.is_available() else "cpu"
    dtype = torch.float16 if device == "cuda" and not fp32 else torch.float32
    model = model_at(side).to(device, dtype).eval()
    video = torch.randn(FILLING + TIMED, 3, side, side, device=device, dtype=dtype)
    session = Sam2VideoInferenceSession(
        video=video,
        video_height=side,
        video_width=side,
        inference_device=device,
        inference_state_device=device,
        video_storage_device=device,
        dtype=dtype,
    )
    session.add_mask_inputs(session.obj_id_to_idx(1), 0, (video[:1, :1] > 0).to(dtype))
    session.obj_with_new_inputs = [1]
    times: list[float] = []
    for frame in range(len(video)):
        started = time.perf_counter()
        model(inference_session=session, frame_idx=frame).pred_masks.cpu()
        times.append(1000 * (time.perf_counter() - started))
    name = torch.cuda.get_device_name() if device == "cuda" else "the CPU"
    median = statistics.median(times[FILLING:])
    print(f"PyTorch on {name}, in {dtype}: {median:.1f} ms for a whole frame with seven memories")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--side", type=int, default=448)
    parser.add_argument("--fp32", action="store_true")
    options, _ = parser.parse_known_args()
    with torch.inference_mode():
        main(options.side, options.fp32)
