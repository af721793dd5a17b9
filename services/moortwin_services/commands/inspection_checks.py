"""What `check` shows of a site's inspections, with no motion."""

from collections.abc import Iterable, Iterator

from moortwin.results.assessment import assess_floater
from moortwin.results.inspections.readings import Reading
from moortwin.site.model import Floater, Site
from moortwin.twin.engine import Twin
from moortwin_services.terminal import note, printable


def check_inspections(site: Site, floaters: Iterable[Floater]) -> None:
    """Say how many findings there are, how they were read, and which of them fail whatever the motion."""
    measurements = site.inspection.measurements
    if measurements:
        failures = [sentence for floater in floaters for sentence in _failures(site, floater)]
        count = f"{len(measurements):,} finding{'s' * (len(measurements) > 1)}"
        outcome = "Cracked or past the allowance:" if failures else "None is a crack, or past its allowance."
        print(f"\nInspections: {count}. {outcome}")
        for sentence in failures:
            print(f"  {printable(sentence)}")
    for sentence in site.inspection.notes or ():
        note(sentence)


def _failures(site: Site, floater: Floater) -> Iterator[str]:
    if all(one.floater not in (None, floater.id) for one in site.inspection.measurements):
        return
    for lifetimes in assess_floater(Twin(site, floater.id, threads=1).results()).lifetimes:
        for reading in lifetimes.evidence.readings:
            if reading.has_failed:
                yield _failure(reading)


def _failure(reading: Reading) -> str:
    placement = reading.placement
    measurement = placement.measurement
    link = f"link {measurement.link} of line {placement.identity.floater}/{placement.identity.line}"
    found = "was cracked"
    if reading.is_diameter:
        found = f"had used {reading.excess_mm / reading.allowance_mm:,.0%} of its wear allowance"
    sentence = f"{placement.place}: {link} {found} on {measurement.date:%Y-%m-%d}."
    if not placement.numbers[-1]:
        return f"{sentence} Later maintenance takes it out."
    if reading.is_diameter and not reading.is_dated:
        return f"{sentence} That takes nothing off for corrosion, since its age is unknown: give `installed`."
    return sentence
