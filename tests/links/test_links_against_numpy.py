"""Every link of the compiled engine against the plain NumPy version, within 0.5%, with no friction at the fairlead."""

import numpy as np
import pytest

from references.fairlead import own_forces
from references.links import moorpy_forces, reference_links
from support.builders import line, links_after, make_site, waves

COMPOUND = [
    {"type": "chain", "length": 105.6, "point_mass": 8000.0},
    {"type": "small", "length": 140.0},
    {"type": "chain", "length": 454.08},
]
CASES = {
    "example line": ({}, moorpy_forces),
    "antenna on a mast": ({"sensor": (-12, 7, 25)}, moorpy_forces),
    "seabed friction": ({"chain": {"seabed_friction": 0.7}}, moorpy_forces),
    "lifting the anchor": (
        {"lines": [line(anchor=[304.0, 0, -120], segments=[{"type": "chain", "length": 303.0}])]},
        moorpy_forces,
    ),
    "nearly slack": ({"lines": [line(anchor=[636.0, 0, -120])]}, moorpy_forces),
    "fast wear, so the SCF rises": (
        {"wear": {"initial_rate": 0.15, "steady_rate": 0.06, "running_in_length": 1.0}},
        moorpy_forces,
    ),
    "three segments and a clump": ({"lines": [line(segments=COMPOUND)]}, own_forces),
}


def relative_errors(name):
    options, forces = CASES[name]
    site = make_site(**options | {"wear": options.get("wear", {}) | {"friction": 0}})
    time, pose = waves(400, seed=3)
    links = links_after(site, time, pose)
    errors = {}
    for column, expected in reference_links(site, pose, forces).items():
        actual = getattr(links, column)
        assert np.array_equal(actual == 0, expected == 0), column
        errors[column] = np.abs(actual[expected > 0] / expected[expected > 0] - 1).max()
    return errors, links


@pytest.mark.parametrize("name", CASES)
def test_every_link_agrees(name):
    errors, links = relative_errors(name)
    assert max(errors.values()) < 0.005, errors
    if name == "lifting the anchor":
        assert links.sliding_m[-1] > 10 * links.sliding_m[len(links.link) // 2]
    if name.startswith("fast wear"):
        assert links.scf[0] > 4.8
