"""Replaying NREL's OpenFAST regression runs."""

from pathlib import Path

import numpy as np

from moortwin.motion.readers.openfast import read_binary_header
from support.builders import read_table


def replayed_and_recorded(moortwin, folder, depth, channels, model="quasi-static"):
    (mooring,), (motion,) = folder.glob("*.dat"), folder.glob("*.outb")
    moortwin("import", mooring, "--depth", depth, "--out", "site.toml")
    with Path("site.toml").open("a") as site:
        site.write(f'\n[signal]\ncutoff_hz = 0\n[model]\nlines = "{model}"\n')
    moortwin("replay", "site.toml", motion, "--out", "out", "--tension")
    table, output = read_table("out/tension.csv"), read_binary_header(motion)
    time, *recorded = output.read(0, output.steps, [output.names.index(name) for name in ("Time", *channels)])
    np.testing.assert_allclose(table["time"], time, atol=1e-9)
    assert len(time) == 4801
    return np.array([table[f"a/{line}"] for line in "123"]), np.array(recorded)
