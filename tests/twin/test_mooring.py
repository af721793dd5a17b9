"""The seam between the hull's motion and the force along its lines. All motion is synthetic."""

import numpy as np
import pytest

from moortwin import Twin
from moortwin.twin.mooring import Mooring
from support.builders import line, make_site, records, waves

LINES = [line(), line(id="2", fairlead=[0, 30, -10], anchor=[0, 690, -120])]


@pytest.mark.parametrize("model", ["quasi-static", "dynamic"])
def test_a_mooring_by_itself_gives_the_twins_tensions(model):
    site = make_site(LINES, sensor=(2, 1, 15), model={"lines": model})
    block = records(*waves(40))
    first, second = Mooring(site, site.floater()), Mooring(site, site.floater(), threads=2)
    before = first.advance(block.time[:77], block.pose[:77])
    second.restore(first.state())
    after = second.advance(block.time[77:], block.pose[77:])
    tension = [
        np.append(early.samples["tension"], late.samples["tension"]) for early, late in zip(before, after, strict=True)
    ]
    assert np.array_equal(np.transpose(tension), Twin(site).advance(block).tension)
