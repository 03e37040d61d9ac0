"""Uses the OpenEXR library on a folder: reads ours.exr there, and writes pictures of every kind beside it."""

import json
import sys
from pathlib import Path

import numpy as np
import OpenEXR

folder = Path(sys.argv[1])
ours = OpenEXR.File(str(folder / "ours.exr"), separate_channels=True).channels()
print(json.dumps({name: np.rint(channel.pixels.astype(float) * 255).ravel().tolist() for name, channel in ours.items()}))

y, x = np.mgrid[:64, :96]
RAMPS = {"R": x / 96, "G": y / 64, "B": (x + y) / 160}
WHOLE = (np.int32([0, 0]), np.int32([95, 63]))


def ramps(kind="f2", prefix="", part=np.s_[:, :]):
    return {prefix + name: np.ascontiguousarray(values[part], kind) for name, values in RAMPS.items()}


def write(name, channels, compression="ZIP", **header):
    header = {"compression": getattr(OpenEXR, f"{compression}_COMPRESSION"), "type": OpenEXR.scanlineimage, **header}
    OpenEXR.File(header, channels).write(str(folder / f"{name}.exr"))


for method in ["NO", "RLE", "ZIPS", "ZIP", "PIZ", "PXR24", "B44", "B44A", "DWAA", "DWAB"]:
    for kind in ["f2", "f4"]:
        write(f"{method}-{kind}", ramps(kind), method)
write("with-depth", {**ramps(), "A": np.ones((64, 96), "f2"), "D": (x * 0.37).astype("f4")}, "PIZ")
write("in-a-layer", {**ramps(prefix="ViewLayer.Combined."), **{f"ViewLayer.AO.{c}": np.zeros((64, 96), "f2") for c in "RGB"}})
write("bottom-up", ramps(), lineOrder=OpenEXR.DECREASING_Y)
tiles = OpenEXR.TileDescription()
tiles.xSize, tiles.ySize = 40, 24
write("tiles", ramps(), "PIZ", type=OpenEXR.tiledimage, tiles=tiles)
overscan = {name: np.pad(values, 5) for name, values in ramps().items()}
write("overscan", overscan, dataWindow=(np.int32([-5, -5]), np.int32([100, 68])), displayWindow=WHOLE)
matte = {"A": ((x < 30) & (y < 20)).astype("f2")}
OpenEXR.File([OpenEXR.Part({}, ramps(), "rgba"), OpenEXR.Part({}, matte, "hair")]).write(str(folder / "parts.exr"))
