"""Every crossing of zero in a range, for equations that may have none or several."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from moortwin._util.arrays import Floats


def crossings(function: Callable[[Floats], Floats], grid: Floats) -> list[float]:
    """Where a function of arrays changes sign between the points of a rising grid. It may be NaN in places."""
    values = function(grid)
    above = values >= 0
    known = np.isfinite(values)
    cells = np.flatnonzero((above[:-1] != above[1:]) & known[:-1] & known[1:])
    return [
        float(brentq(lambda at: function(np.array([at]))[0], grid[cell], grid[cell + 1], xtol=1e-14, rtol=1e-13))
        for cell in cells
    ]
