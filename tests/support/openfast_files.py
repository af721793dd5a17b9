"""Synthetic motion in OpenFAST's output formats."""

import struct

import numpy as np

TIMES = [0.0, 0.25, 0.5]
VALUES = np.array([[1.5, -2, 0.25, 1, -2, 3], [1.75, -2.5, 0.5, 2, -1, 4], [2, -3, 0.75, 3, 0, 5]])
CHANNELS = ["Time", "Wind1VelX", "PtfmSurge", "PtfmSway", "PtfmHeave", "PtfmRoll", "PtfmPitch", "PtfmYaw"]
UNITS = ["(s)", "(m/s)", "(m)", "(m)", "(m)", "(deg)", "(deg)", "(deg)"]


def text_output(units=UNITS, values=VALUES):
    rows = ["\t".join(f"{value:24.16E}" for value in [time, 8, *row]) for time, row in zip(TIMES, values, strict=True)]
    return "\n".join(["", "Time series of a synthetic run", "", "\t".join(CHANNELS), "\t".join(units), *rows, " "])


def binary_output(kind):
    values, width = np.column_stack([[8] * 3, VALUES]), 12 if kind == 4 else 10
    data = struct.pack("<hh", kind, width) if kind == 4 else struct.pack("<h", kind)
    data += struct.pack("<iidd", 7, 3, *((400, -100) if kind == 1 else (0, 0.25)))
    data += b"" if kind == 3 else struct.pack("<14f", *[4] * 7, *[-50] * 7)
    data += struct.pack("<i", 4) + b"test" + "".join(word.ljust(width) for word in CHANNELS + UNITS).encode()
    data += struct.pack("<3i", -100, 0, 100) if kind == 1 else b""
    return data + (values.astype("<f8") if kind == 3 else (4 * values - 50).astype("<i2")).tobytes()
