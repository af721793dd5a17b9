"""`import` then `replay` on NREL's OpenFAST regression runs, against the tensions that they recorded."""

import numpy as np

from support.openfast import replayed_and_recorded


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
