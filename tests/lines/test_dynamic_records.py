"""The dynamic line against a measured chain, OrcaFlex and OpenFAST's MoorDyn. Nothing was fitted to these."""

import numpy as np
import pytest

from moortwin.site.importers.moordyn import import_moordyn
from moortwin.site.load import validate_site
from moortwin.twin.engine import Twin
from support.builders import line, make_site, only, records
from support.openfast import replayed_and_recorded

DYNAMIC = {"model": {"lines": "dynamic"}, "signal": {"cutoff_hz": 0}}


def cycle_peaks(time, force, period):
    cycles = (time - time[0]) // period
    return [force[cycles == cycle].max() for cycle in range(int(cycles[-1]))]


@pytest.mark.parametrize(("period", "column"), [(1.25, 1), (3.5, 2)])
def test_peaks_of_lindahls_measured_chain(public_data, period, column):
    """The coefficients are those that Bergdahl et al. (2016) use. Their axial drag is on the bar's width."""
    bar, steel, mass = 0.0022, 7800, 0.0818
    chain = {
        "kind": "studless",
        "diameter_mm": 2.2,
        "mass_per_length": mass,
        "submerged_weight": mass * 9.80665 * (1 - 1000 / steel),
        "axial_stiffness": 1e4,
        "seabed_friction": 0.3,
        "volume_diameter": bar,
        "drag_normal": 2.5,
        "drag_axial": 0.5 / np.pi,
        "added_mass_normal": 3.8,
        "added_mass_axial": 0.0,
    }
    lines = [line(fairlead=[0, 0, 0.3], anchor=[-32.554, 0, -3], segments=[{"type": "chain", "length": 33.0}])]
    site = make_site(lines, chain=chain, site={"water_depth": 3.0, "water_density": 1000.0}, **DYNAMIC)
    time = np.arange(round(20 * period * 500)) / 500
    turn = 2 * np.pi * time / period
    tension = (
        Twin(site).advance(records(time, only(0, 0.2 * np.cos(turn)) + only(2, -0.2 * np.sin(turn)))).tension[:, 0]
    )
    measured, is_steady = np.loadtxt(public_data / "chain_experiment" / "expData.dat"), time > 10 * period
    expected = np.mean(cycle_peaks(measured[:, 0], measured[:, column], period))
    found = np.mean(cycle_peaks(time[is_steady], tension[is_steady], period))
    print(f"mean peak {found:.1f} N, measured {expected:.1f} N")
    assert found == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("depth", [50, 200])
@pytest.mark.parametrize("amplitude", ["A1", "A2"])
def test_ranges_of_orcaflex_in_heave(public_data, depth, amplitude):
    """The import does not carry friction over, so the input file's 0.5 is put in here.

    The file's axial drag, 0.64 on 0.252 m, is OrcaFlex's 1.15 on the 0.14 m bar. MoorDyn and moortwin multiply that
    by pi, but OrcaFlex gives chain the axial drag diameter d / pi (its manual, under "Chain"), and so does not.
    """
    folder = public_data / "chain_heave"
    content = import_moordyn(folder / f"WD{depth:04}_Chain.txt", None).site.model_dump(exclude_none=True)
    content["line_types"]["chain"]["seabed_friction"] = 0.5
    content["line_types"]["chain"]["drag_axial"] /= np.pi
    path, theirs = (np.loadtxt(folder / f"{name}ZZP1_{amplitude}.txt") for name in ("", f"WD{depth:04}_Chain_"))
    time = np.arange(601) / 10
    heave = path[:, 3].max() * np.sin(2 * np.pi * time / 10)
    ours = Twin(validate_site(content | DYNAMIC)).advance(records(time, only(2, heave))).tension[time >= 40, 0]
    print(f"range {np.ptp(ours) / np.ptp(theirs[:, 3]) / 1e3:.3f}, mean {ours.mean() / theirs[:, 3].mean() / 1e3:.3f}")
    assert np.ptp(ours) == pytest.approx(1e3 * np.ptp(theirs[:, 3]), rel=0.1)


def test_standard_deviations_of_the_oc4_semi(moortwin, public_data):
    channels = ["FAIRTEN1", "FAIRTEN2", "FAIRTEN3"]
    ours, theirs = replayed_and_recorded(moortwin, public_data / "oc4_semi", 200, channels, "dynamic")
    print("ratios of standard deviation", ours.std(axis=1) / theirs.std(axis=1))
    np.testing.assert_allclose(ours.std(axis=1), theirs.std(axis=1), rtol=0.1)
