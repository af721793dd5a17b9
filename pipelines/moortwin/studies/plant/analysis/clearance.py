"""Whether hulls could meet in a storm. The runs let them pass through each other."""

from collections.abc import Iterator
from itertools import combinations

from moortwin.studies.plant.analysis.findings import PlantFindings
from moortwin.studies.plant.analysis.storms import StormResult
from moortwin.studies.plant.inputs import PlantStudy


def contact_warnings(findings: PlantFindings) -> Iterator[str]:
    """For each pair of hulls whose peak motions, if they came together, would close the water between them."""
    study = findings.study
    for (index, one), (other_index, other) in combinations(enumerate(study.bodies), 2):
        gaps = one.gaps_to(other)
        for storm in findings.finished if max(gaps) > 0 else ():
            reaches = zip(_reach(study, storm, index), _reach(study, storm, other_index), gaps, strict=True)
            if all(first + second >= gap for first, second, gap in reaches):
                yield (
                    f"{one.id} and {other.id} are {max(gaps):.3g} m apart, and their peak motions in {storm.name} add "
                    "up to more. They may strike each other, which is not modelled."
                )
                break


def _reach(study: PlantStudy, storm: StormResult, index: int) -> tuple[float, float]:
    """The most that a corner of a hull can have moved along x and along y, in m."""
    body = study.bodies[index]
    surge, sway, _, roll, pitch, yaw = (storm.motion[name].peak for name in study.mode_names[6 * index : 6 * index + 6])
    height = max(body.draught, body.building_height or 0)
    return surge + pitch * height + yaw * body.breadth / 2, sway + roll * height + yaw * body.length / 2
