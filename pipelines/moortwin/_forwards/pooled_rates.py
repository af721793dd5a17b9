"""Released functions that drew lives from pooled rates. The design study now takes `results.inspections`."""

from collections.abc import Iterator

import numpy as np

from moortwin.links.usage import ZONES, Usage
from moortwin.links.wear import scar_volume
from moortwin.studies.design.analysis.rates import LinkReading, Rates, expected_loss, unexplained
from moortwin.studies.design.analysis.subject import Subject
from moortwin.studies.design.inputs import DesignStudy
from moortwin.studies.outcome import Check

_ERRORS_ALLOWED = 2.0
"""A smaller excess may be the calliper's, and early in a life it would grow into a false failure."""
_LEAST_SCAR_MM = 1e-3


def measured_usages(study: DesignStudy, subject: Subject, rates: Rates) -> dict[str, Usage]:
    """The usage of each line that has chain, by its id, with such links wearing or corroding as much faster."""
    usages = {}
    for line in subject.results.lines:
        if usage := line.usage:
            usages[line.line.id] = usage._replace(links=usage.links.copy(), corrosion_factor=np.ones(len(usage.links)))
    for reading in rates.readings:
        if reading.subject is subject:
            _pass_through(usages[reading.measurement.line], reading, rates, study.inspection.error_mm)
    return usages


def worst_corrosion(subject: Subject, usages: dict[str, Usage], rates: Rates) -> float:
    """The factor on the site's highest rate of corrosion that covers every link."""
    by_zone = np.array([getattr(subject.site.corrosion, zone) for zone in ZONES])
    fastest = max(((by_zone[one.links["zone"]] * one.corrosion_factor).max() for one in usages.values()), default=0.0)
    return float(rates.best.corrosion * (fastest / by_zone.max() if fastest > by_zone.max() else 1.0))


def _pass_through(usage: Usage, reading: LinkReading, rates: Rates, error_mm: float) -> None:
    """The loss of a side, or of a crown that does not slide, is taken for corrosion."""
    link = reading.usage.links[0]
    links = usage.links
    scar, rust = (loss.item() for loss in reading.losses(rates.best.on_scar(reading), np.array([rates.best.corrosion])))
    if reading.loss_mm - scar - rust <= _ERRORS_ALLOWED * error_mm:
        return
    own = links["serial"] == link["serial"]
    if scar > _LEAST_SCAR_MM:
        measured, expected = scar_volume([reading.scar_mm(rates.best.corrosion), scar], link["diameter_mm"])
        for name in ("volume", "held_volume", "tension"):
            links[name][own] *= measured / expected
    elif rust > link["corrosion_mm"]:
        usage.corrosion_factor[own] = np.maximum(usage.corrosion_factor[own], reading.loss_mm / rust)
    else:  # No rate of corrosion explains any of it.
        links["corrosion_mm"][own] = np.maximum(links["corrosion_mm"][own], reading.loss_mm)


def misfit_checks(study: DesignStudy, rates: Rates) -> Iterator[Check]:
    """A link that is far too thick has pulled every rate down, so that nothing may pass on them."""
    if thick := [one for one in unexplained(study, rates) if one.loss_mm < expected_loss(rates, one)[1]]:
        note = (
            f"The rates cannot be trusted until this is corrected or left out: {', '.join(one.place for one in thick)}."
        )
        yield Check("Links measured far thicker than any rate explains", len(thick), 0, note=note)
