"""Stiffness, offsets and the screening, against MoorPy, the published OC4 values and closed forms."""

import moorpy
import numpy as np
import pytest

from moortwin.lines.models import line_model
from moortwin.lines.restoring import StaticMooring
from moortwin.site.importers.moordyn import import_moordyn
from moortwin.studies.design.analysis.codes import dnv_fatigue_factor
from moortwin.studies.design.inputs import Codes, DesignLoads, HullInertia
from moortwin.studies.design.physics.equilibrium import equilibria
from moortwin.studies.design.physics.screening import screen
from moortwin.studies.design.physics.statics import design_cases, horizontal_periods
from support.builders import line, make_site

THRUSTS = {"oc4_semi": 8e5, "volturnus": 2e6}


def imported(public_data, name):
    site = import_moordyn(next((public_data / name).glob("*MoorDyn*")), 200).site
    return site, StaticMooring(site, site.floaters[0].lines)


def in_moorpy(site, lines):
    system = moorpy.System(depth=200, rho=site.site.water_density, g=site.site.gravity)
    system.addBody(0, np.zeros(6), DOFs=[0, 1, 5])
    for number, one in enumerate(lines):
        material = site.line_type(one.segments[0].type)
        kind = {
            "name": "chain",
            "w": material.submerged_weight,
            "EA": material.axial_stiffness,
        }
        kind |= {"m": material.mass_per_length, "d_vol": material.volume_diameter}
        system.addPoint(1, np.array(one.anchor))
        system.addPoint(1, np.array(one.fairlead), body=1)
        system.addLine(one.length, kind, pointA=2 * number + 1, pointB=2 * number + 2)
    system.initialize()
    return system, system.bodyList[0]


@pytest.mark.parametrize("name", THRUSTS)
def test_stiffness_matches_moorpy(public_data, name):
    site, mooring = imported(public_data, name)
    expected = in_moorpy(site, mooring.lines)[1].getStiffnessA(lines_only=True, all_DOFs=True)
    scale = np.sqrt(np.outer(np.diag(expected), np.diag(expected)))
    assert (np.abs(mooring.stiffness() - expected) <= 0.01 * np.maximum(np.abs(expected), 1e-3 * scale)).all()


def test_stiffness_matches_the_oc4_definition(public_data):
    """NREL/TP-5000-60601, at second hand."""
    stiffness = imported(public_data, "oc4_semi")[1].stiffness()
    assert np.diag(stiffness)[[0, 2, 4]] == pytest.approx([7.08e4, 1.91e4, 8.73e7], rel=0.02)
    periods = horizontal_periods(stiffness, HullInertia(mass=2.3e7))
    assert periods == {"surge": pytest.approx(113.2, 0.01), "sway": pytest.approx(113.2, 0.01), "yaw": None}


@pytest.mark.parametrize("name", THRUSTS)
@pytest.mark.parametrize(("heading", "broken"), [(0, None), (40, None), (180, None), (10, 0), (200, 1), (75, 2)])
def test_offsets_match_moorpy(public_data, name, heading, broken):
    """With a line broken MoorPy starts 5 m off, since it does not cross hundreds of metres of slack by itself."""
    site, mooring = imported(public_data, name)
    load, holds = (
        THRUSTS[name] * np.array([np.cos(np.radians(heading)), np.sin(np.radians(heading))]),
        np.arange(3) != broken,
    )
    (pose,) = equilibria(mooring, load[None], holds[None])
    system, body = in_moorpy(site, [one for one, kept in zip(mooring.lines, holds, strict=True) if kept])
    body.f6Ext = np.append(load, np.zeros(4))
    body.setPosition(np.zeros(6) if broken is None else pose + np.array([3, 4, 0, 0, 0, 0.02]))
    system.solveEquilibrium(tol=1e-4, maxIter=2000)
    assert np.hypot(*(pose - body.r6)[:2]) < 0.01 * np.hypot(*body.r6[:2])
    assert pose[5] == pytest.approx(body.r6[5], rel=0.01, abs=1e-4)


def test_a_single_line_swings_round_to_take_the_whole_thrust():
    """And lifts its anchor by the closed form of a catenary: V at the top, less the line's weight."""
    site = make_site([line(segments=[{"type": "chain", "length": 680.0}])])
    mooring = StaticMooring(site, site.floaters[0].lines)
    cases = design_cases(site, mooring, DesignLoads(thrust=9e6, dynamic_offset=0, heading_step=60), np.array([0.9]))
    vertical = np.sqrt(cases["tension"] ** 2 - 9e6**2)
    np.testing.assert_allclose(cases["anchor_uplift"], vertical - 680 * site.material("chain").submerged_weight, 1e-4)
    np.testing.assert_allclose(cases["utilisation"], cases["tension"] / (0.9 * site.material("chain").breaking_load))
    from_anchor = cases["pose"][:, 0] - 694 + 1j * cases["pose"][:, 1]
    np.testing.assert_allclose(from_anchor / np.abs(from_anchor), np.exp(1j * np.radians(cases["heading"])), atol=1e-5)
    assert (cases["anchor_uplift"] > 0).all()
    assert np.isnan(design_cases(site, mooring, DesignLoads(thrust=4e7, heading_step=90), np.ones(1))["offset"]).all()


@pytest.mark.parametrize(
    ("ratio", "ashore", "factor"), [(0.5, False, 5), (0.9, False, 6.5), (1, False, 8), (1, True, 3)]
)
def test_the_dnv_fatigue_factor(ratio, ashore, factor):
    assert dnv_fatigue_factor(Codes(inspected_ashore=ashore), ratio) == pytest.approx(factor)


def test_alpha_h_is_the_papers():
    """Ookubo et al. have 0.27 at 6 m. The closed form has the slope of the inextensible catenary, 11.737 w."""
    site = make_site()
    (one,), material = site.floaters[0].lines, site.material("chain")
    assert screen(site, one, 6.0, np.array([10.0])).alpha_h == pytest.approx(0.27, rel=0.1)
    stiff = make_site(
        [line(anchor=[30 + 700 - 229.78 + 185 * np.arcsinh(229.78 / 185), 0, -120])], chain={"axial_stiffness": 1e14}
    )
    small = screen(stiff, stiff.floaters[0].lines[0], 0.01, np.array([10.0]))
    normal_mass = 229.78 * (material.mass_per_length + 1025 * np.pi * (1.89 * 0.132) ** 2 / 4)
    assert small.alpha_h == pytest.approx(0.01 * 11.737 * material.submerged_weight / (normal_mass * 9.80665), rel=2e-3)


@pytest.mark.parametrize(("amplitude", "period"), [(1.0, 8.0), (1.0, 20.0), (3.0, 12.0), (3.0, 25.0)])
def test_the_bounds_hold_the_lumped_mass_line(amplitude, period):
    """To 5% at the lower bound, where the parts nearly cancel and the line does not quite keep its shape."""
    site, time = make_site(model={"lines": "dynamic"}), np.arange(1500) / 10
    (one,) = site.floaters[0].lines
    fairlead = one.fairlead + np.outer(amplitude * np.sin(2 * np.pi * time / period), [1, 0, 0])
    tension = line_model(site, one).advance((time * 1e9).astype(np.int64), fairlead).samples["tension"]
    bounds = screen(site, one, amplitude, np.array([period]))
    assert 0.95 * bounds.lower_bound[0] < np.ptp(tension[1000:]) / 2 < bounds.upper_bound[0]
