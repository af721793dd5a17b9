"""The static test: offset and tension against a steady pull."""

from dataclasses import dataclass

from moortwin._util.arrays import Floats
from moortwin.studies.floater.inputs.programme import StaticTest, Weather
from moortwin.studies.floater.inputs.sites import direction
from moortwin.studies.floater.physics.balance import NoResultError, find_balance
from moortwin.studies.floater.physics.floater import FloaterModel, steady_pull
from moortwin.studies.floater.physics.simulation import Failure


@dataclass(frozen=True)
class Pulled:
    """The pose in m and rad, and each fairlead's tension in N."""

    pose: Floats
    tension: Floats


def pull(floater: FloaterModel, test: StaticTest, force: float) -> Pulled | Failure:
    """The equilibrium on catenaries under one of a test's forces, N."""
    calm = Weather(heading=test.heading)
    try:
        balance = find_balance(floater, calm, steady_pull(test.point, direction(calm), force))
    except NoResultError as error:
        return Failure(str(error))
    loads = balance.mooring.loads(balance.pose)
    for line, profile in zip(floater.lines, loads.profiles, strict=True):
        if (share := profile.samples["utilisation"][0]) >= 1:
            return Failure(f"line {line.id} would part, at {share:.2f} times its breaking load")
    return Pulled(balance.pose, loads.tension[0])
