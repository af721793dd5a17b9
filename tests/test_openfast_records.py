"""`import` then `replay` on NREL's OpenFAST regression runs, against the tensions that they recorded."""

from pathlib import Path

import numpy as np

from builders import read_table
from moortwin.motion.readers.openfast import read_binary_header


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


def test_oc3_spar_tensions_match_map_within_0_2_percent_rms(moortwin, public_data):
    ours, theirs = replayed_and_recorded(moortwin, public_data / "oc3_spar", 320, ["T[1]", "T[2]", "T[3]"])
    errors = np.sqrt(np.mean((ours / theirs - 1) ** 2, axis=1))
    print("rms errors", errors)
    assert (errors < 0.002).all()


def test_oc4_semi_means_match_moordyn_within_0_5_percent(moortwin, public_data):
    ours, theirs = replayed_and_recorded(moortwin, public_data / "oc4_semi", 200, ["FAIRTEN1", "FAIRTEN2", "FAIRTEN3"])
    errors = ours.mean(axis=1) / theirs.mean(axis=1) - 1
    print("errors of the mean", errors, "ratios of standard deviation", ours.std(axis=1) / theirs.std(axis=1))
    assert (np.abs(errors) < 0.005).all()
