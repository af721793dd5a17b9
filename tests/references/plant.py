"""Plant studies to test with, and Cummins' equation in plain NumPy, which says what the compiled stepping computes."""

import tomllib
from pathlib import Path

import numpy as np

from moortwin._util.examples import example_path
from moortwin.site.toml_file import validate
from moortwin.studies.context import Context
from moortwin.studies.plant.analysis.sources import find_coefficients
from moortwin.studies.plant.inputs import PlantStudy
from moortwin.studies.plant.physics.model import build_model, hydrostatics_of
from support.places import SAVED_STATE

ONE_PLANT = SAVED_STATE / "plant_format_1" / "one-plant.toml"
TWO_PLANTS = example_path("studies/plant.toml")
CONTEXT = Context(Path("study.toml"), Path("out"))


def tables(path, **changes):
    """A study file's content. A changed table is merged into the file's own, and None removes one."""
    content = tomllib.loads(path.read_text(encoding="utf-8"))
    content["capytaine"]["saved"] = str(path.parent / content["capytaine"]["saved"])
    for key, change in changes.items():
        content[key] = content.get(key, {}) | change if isinstance(change, dict) else change
    return {key: value for key, value in content.items() if value is not None}


def barge(public_data, **changes):
    """The ITI barge on linear springs. Its WAMIT run was in deep water; the mass and springs are made up."""
    size = {"length": 40, "breadth": 40, "draught": 4, "mass": 6.15e6, "gyration_radii": [12, 12, 16]}
    return {
        "kind": "plant",
        "water": {"depth": 12_000},
        "bodies": [{"id": "barge", **size}],
        "fenders": {"law": "linear", "stiffness": 1e6},
        "wamit": {"files": str(public_data / "wamit_barge" / "barge"), "hydrostatics": "file"},
        "seas": [{"id": "sea", "height": 1, "period": 9}],
    } | changes


def study_of(content):
    return validate(PlantStudy, content, "study")


def given_table(content):
    """The coefficients at their own frequencies. A model has more between them."""
    return find_coefficients(study_of(content), CONTEXT).table


def set_up(content):
    study = study_of(content)
    source = find_coefficients(study, CONTEXT)
    return study, build_model(study, source.table, hydrostatics_of(study, source.hydrostatics), study.memories[0])


def plain_newmark(model, load):
    """The motions, with the whole convolution at every step and a fixed-point iteration on fenders and drag."""
    step, mooring, (count, modes) = model.step, model.mooring, load.shape
    lags, new, old = len(model.retardation) - 1, model.beta * step**2, (0.5 - model.beta) * step**2
    oldest_first = step * np.hstack(model.retardation[:0:-1])
    inertia, instant = model.mass + model.infinite_added_mass, step / 2 * model.retardation[0]
    inverse = np.linalg.inv(inertia + step / 2 * instant + new * model.hydrostatics)
    motion, velocity = np.zeros((count, modes)), np.zeros((lags + count, modes))
    acceleration, deflection, reaction = np.linalg.solve(inertia, load[0]), 0.0, 0.0
    for now in range(1, count):
        x = motion[now - 1] + step * velocity[lags + now - 1] + old * acceleration
        v = velocity[lags + now - 1] + step / 2 * acceleration
        known = load[now] - oldest_first @ velocity[now : lags + now].ravel() - instant @ v - model.hydrostatics @ x
        for _ in range(50):
            travel, speed = mooring.lines @ (x + new * acceleration), v + step / 2 * acceleration
            sign, size = np.sign(travel), np.maximum(np.abs(travel) - mooring.gap, 0)
            least, most = (mooring.stiffness * np.minimum(size, end) for end in (mooring.unloading, mooring.plateau))
            force = sign * np.clip(sign * (reaction + mooring.stiffness * (sign * size - deflection)), least, most)
            previous = acceleration
            acceleration = inverse @ (known - model.drag * np.abs(speed) * speed - force @ mooring.lines)
            if np.abs(acceleration - previous).max() <= 1e-9 * np.abs(acceleration).max():
                break
        motion[now], velocity[lags + now] = x + new * acceleration, v + step / 2 * acceleration
        deflection, reaction = sign * size, force
    return motion
