"""A plant study gives the same answer however it is laid out or scaled, and its energy balances."""

from dataclasses import replace

import numpy as np
import pytest

from moortwin.studies.plant.analysis.storms import storms_of
from moortwin.studies.plant.inputs.coefficients import Coefficients
from moortwin.studies.plant.physics.loads import storm_loads
from moortwin.studies.plant.physics.model import build_model, hydrostatics_of
from moortwin.studies.plant.physics.stepping import simulate
from references.plant import ONE_PLANT, TWO_PLANTS, given_table, study_of, tables

DEVICES = [(71 + 20j, 80), (-71 + 0j, 100), (10 + 71j, 0), (-71j, -30)]
WALLS = [(600 - 3000j, 500 + 700j), (500 + 700j, -3000 + 900j)]


def lopsided(place=lambda point: point, heading=lambda degrees: degrees, scale=1.0):
    """One plant on uneven devices in a corner, in a long-crested sea and a steady wind. Points are x + iy."""

    def pair(point):
        return [scale * place(point).real, scale * place(point).imag]

    time = scale**0.5
    body = {
        "id": "plant",
        "position": pair(40 - 25j),
        "length": 142 * scale,
        "breadth": 142 * scale,
        "draught": 11.6 * scale,
        "centre_of_gravity": [0, 0, 6 * scale],
        "gyration_radii": [41 * scale, 41 * scale, 58 * scale],
        "building_height": 30 * scale,
        "drag": {"heave": 1e8 * scale**2, "yaw": 1e13 * scale**5},
        "devices": [{"position": [*pair(point), 2 * scale], "direction": heading(line)} for point, line in DEVICES],
    }
    sizes = {"plateau_deflection": 0.6, "allowable_deflection": 1.3, "failure_deflection": 1.5, "gap": 0.05}
    return {
        "kind": "plant",
        "water": {"depth": 24 * scale},
        "bodies": [body],
        "fenders": {"stiffness": 40.2e6 * scale**2} | {key: size * scale for key, size in sizes.items()},
        "seas": [{"id": "sea", "height": 3 * scale, "period": 10 * time}],
        "wind": {"speed": 50 * time, "gust_factor": 1},
        "walls": [{"start": pair(one), "end": pair(other), "reflection": 0.7, "phase_lag": 30} for one, other in WALLS],
        "sweep": {"wave_headings": [heading(25)], "wind_headings": [heading(-60)], "duration": 201 * time},
        "solver": {"step": 0.2 * time, "ramp": 50 * time, "memory": 100 * time},
    }


def stepped(content, table):
    study = study_of(content)
    model = build_model(study, table, hydrostatics_of(study, None), study.memories[0])
    load = storm_loads(study, model.table, storms_of(study)[0]).total
    return model, load, simulate(model, load)


@pytest.fixture(scope="module")
def table():
    return given_table(tables(ONE_PLANT))


@pytest.fixture(scope="module")
def upright(table):
    return stepped(lopsided(), table)


@pytest.mark.parametrize(
    ("place", "heading"),
    [(lambda point: 1j * point, lambda degrees: degrees + 90), (np.conj, lambda degrees: -degrees)],
    ids=["turned", "mirrored"],
)
def test_a_square_hull_does_not_notice_which_way_the_axes_point(table, upright, place, heading):
    record = stepped(lopsided(place, heading), table)[2]
    assert np.abs(record.deflection).max() > 0.7
    assert record.deflection == pytest.approx(upright[2].deflection, abs=1e-4)


def test_a_model_at_a_hundredth_follows_froudes_law(table, upright):
    arms = np.repeat([1, 0.01], 3)
    masses = 1e-6 * np.outer(arms, arms)
    scaled = Coefficients(
        10 * table.frequency,
        table.heading,
        masses * table.added_mass,
        10 * masses * table.damping,
        1e-4 * arms * table.force,
    )
    assert 100 * stepped(lopsided(scale=0.01), scaled)[2].deflection == pytest.approx(upright[2].deflection, abs=1e-6)


def test_the_order_of_the_bodies_changes_nothing():
    changes = {"sweep": {"duration": 200, "wave_headings": [25], "wind_headings": [70]}, "solver": {"memory": 100}}
    content, order = tables(TWO_PLANTS, **changes), np.roll(np.arange(12), 6)
    content["bodies"][0]["centre_of_gravity"] = [0, 0, 10]
    table = given_table(content).thinned(np.arange(36))
    added_mass, damping = (part[:, order][:, :, order] for part in (table.added_mass, table.damping))
    swapped = replace(table, added_mass=added_mass, damping=damping, force=table.force[..., order])
    motion = stepped(content | {"bodies": content["bodies"][::-1]}, swapped)[2].motion
    assert motion[:, order] == pytest.approx(stepped(content, table)[2].motion, abs=1e-6)


def test_the_work_of_the_loads_goes_into_waves_drag_and_fenders(upright):
    """Each is summed from the record alone, once the body has had time to come to rest."""
    model, load, _ = upright
    fading = 3 * np.hanning(len(load))[:, None] * load
    load = np.vstack([fading, np.zeros((1500, 6))])
    record = simulate(model, load)
    velocity = np.gradient(record.motion, model.step, axis=0)
    spectra = (np.fft.rfft(each, 8192, axis=0) for each in (model.retardation, velocity))
    remembered = np.fft.irfft(np.einsum("fij,fj->fi", *spectra), axis=0)[: len(load)]
    remembered = model.step * (remembered - velocity @ model.retardation[0] / 2)
    work, radiated, dragged = (
        model.step * np.vdot(force, velocity) for force in (load, remembered, model.drag * np.abs(velocity) * velocity)
    )
    in_fenders = np.trapezoid(record.reaction, record.deflection, axis=0).sum()
    assert in_fenders > 0.05 * work
    assert radiated + dragged + in_fenders == pytest.approx(work, rel=0.01)
