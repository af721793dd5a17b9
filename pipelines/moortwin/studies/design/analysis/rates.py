"""What measured diameters say of the rates of wear and corrosion, by Bayes' rule on a grid.

There are three unknown factors on the site's rates: on wear where the hull holds the links, on wear elsewhere, and on
corrosion. A crown has lost its scar and the corrosion of both its sides, so measuring sides, or the crowns of links
that hardly slide, is what tells the two apart. A wear factor also takes in how far the record misjudges the weather.

The factors say how far a measurement narrows the bands. The lives themselves take `results.inspections`, by which good
news clears only the link that was measured.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Floats, Table
from moortwin.links.life.projection import Projection
from moortwin.links.usage import Usage
from moortwin.results.inspections.readings import Reading, readings_on
from moortwin.site.inspection_places import place_measurements
from moortwin.studies.design.analysis.record import weather_deviations
from moortwin.studies.design.analysis.subject import Subject, by_floater
from moortwin.studies.design.inputs import DesignStudy, Measurement

_STEP = 0.04
_WEAR_GRID, _CORROSION_GRID = np.arange(-9, 6, _STEP), np.arange(-4, 3, _STEP)
"""Of the factors' logarithms."""
SURVEY_LOSS = 0.04
"""Of the diameter: IACS Rec. 38 then calls for a fuller survey (seen)."""
_MOST_MISFIT = 3.5


class Factors(NamedTuple):
    """On the site's rates: single values, or a draw of each."""

    fairlead_wear: Floats
    wear: Floats
    corrosion: Floats

    def on_scar(self, reading: "LinkReading") -> Floats:
        """The one of the two wear factors that a measured scar tells of."""
        return np.atleast_1d(self.fairlead_wear if reading.is_held else self.wear)


@dataclass(frozen=True)
class LinkReading:
    """A measurement set on its link: a row of `USAGE` from the time that it was made in."""

    place: str
    measurement: Measurement
    subject: Subject
    usage: Usage
    years: float
    finding: Reading | None = None

    @property
    def loss_mm(self) -> float:
        """Of one bar."""
        if self.finding:
            return self.finding.placement.loss_mm
        measured = self.measurement
        return float((measured.new_diameter_mm or self.usage.links["diameter_mm"][0]) - (measured.bar_mm or math.nan))

    @cached_property
    def is_held(self) -> bool:
        """Whether most of its scar was made where the hull held it, now or before it was moved."""
        site = self.subject.site
        rows = np.zeros(2, np.int64)
        wear, fairlead = np.eye(2)
        parts = Projection(site, self.usage, rows, wear_factor=wear, fairlead_factor=fairlead, shortest_s=0)
        elsewhere, held = parts.wear_depth_mm(self.years)
        return bool(held > elsewhere or (held == elsewhere and self.usage.links["is_held"][0]))

    @property
    def allowance_mm(self) -> float:
        """Of its scar."""
        return self.subject.site.limits.wear_allowance(self.usage.links["diameter_mm"][0])

    def scar_mm(self, corrosion_factor: Floats) -> float:
        """The measured loss less corrosion, at no more than the site's rate: one thin link can raise the update."""
        rust = self.losses(np.ones(1), np.minimum(corrosion_factor, [1.0]))[1].item()
        return max(self.loss_mm - rust, 0.0) * (self.measurement.kind != "side")

    def losses(self, wear: Floats, corrosion: Floats) -> tuple[Floats, Floats]:
        """The scar in mm for each wear factor, and the corrosion for each of its own."""
        site = self.subject.site
        rows = (np.zeros(len(factors), np.int64) for factors in (wear, corrosion))
        scar = Projection(site, self.usage, next(rows), wear_factor=wear, shortest_s=0).wear_depth_mm(self.years)
        rust = Projection(site, self.usage, next(rows), corrosion_factor=corrosion).corrosion_mm(self.years)
        return scar * (self.measurement.kind != "side"), rust


@dataclass(frozen=True)
class Rates:
    """Draws of the factors without the measurements and with them, and the best estimates."""

    before: Factors
    after: Factors
    best: Factors
    readings: list[LinkReading]
    """The thinnest of each kind on each link: the others share its own scatter, and would count that twice."""


def place_readings(
    measurements: Mapping[str, Measurement], subjects: list[Subject], only: str | None
) -> list[LinkReading]:
    """The diameters that there is some record to set beside. Those of floaters not studied are left out."""
    own = by_floater(measurements, subjects, only)
    return [
        replace(reading, subject=subject)
        for subject in subjects
        for reading in readings_with_record(subject.with_measurements(own[subject.id]))
    ]


def readings_with_record(subject: Subject) -> Iterator[LinkReading]:
    """Those of a subject's own diameters that were measured while some motion was being recorded on that line."""
    placements = place_measurements(subject.site)
    for line in subject.results.lines:
        if not line.usage:
            continue
        by_stage = [*(done.usage_before for done in line.maintenance), line.usage.links, line.usage.links[:0]]
        for finding in readings_on(subject.site, line, placements):
            placement = finding.placement
            links = by_stage[min(placement.stage, len(by_stage) - 1)]
            if finding.is_diameter and finding.is_dated and links["seconds"].any():
                number = placement.numbers[placement.stage]
                usage = Usage(links[number - 1 : number], *(array[..., :1] for array in line.usage[1:]))
                yield LinkReading(placement.place, placement.measurement, subject, usage, finding.years, finding)


def update_rates(study: DesignStudy, subjects: list[Subject], readings: list[LinkReading]) -> Rates:
    """The factors, given the readings in any order."""
    scatter = study.uncertainty
    random = np.random.default_rng([study.uncertainty.seed, 0])
    weather = max(weather_deviations(subject, scatter)[0] for subject in subjects)
    # A sample of skewed weather is more often under its mean than over it.
    means = weather**2 / 2, weather**2 / 2, 0.0
    of_wear = (math.hypot(rate, weather) for rate in (scatter.fairlead_wear_rate, scatter.wear_rate))
    deviations = *of_wear, scatter.corrosion_rate
    before = Factors(*np.exp(random.normal(means, deviations, (scatter.samples, 3))).T)
    thinnest = {_link_of(one): one for one in sorted(readings, key=lambda one: (one.loss_mm, -one.years))}
    governing = sorted(thinnest.values(), key=lambda one: (one.years, _link_of(one)))
    if not governing:
        return Rates(before, before, Factors(*np.ones(3)), [])
    grids = _WEAR_GRID, _WEAR_GRID, _CORROSION_GRID
    held, free, rust = (
        -0.5 * ((grid - mean) / size) ** 2 for grid, mean, size in zip(grids, means, deviations, strict=True)
    )
    given_rust = [np.repeat(prior[:, None], len(rust), axis=1) for prior in (held, free)]
    for reading in governing:
        misfit, deviation = _misfit(study, reading, np.exp(_WEAR_GRID), np.exp(_CORROSION_GRID))
        given_rust[0 if reading.is_held else 1] -= 0.5 * misfit**2 + np.log(deviation)
    rust = rust + sum(np.logaddexp.reduce(logs, axis=0) for logs in given_rust)
    columns = _draw(np.repeat(rust[:, None], scatter.samples, axis=1), random)
    picks = *(_draw(logs[:, columns], random) for logs in given_rust), columns
    logs = (grid[pick] + _STEP * (random.random(len(pick)) - 0.5) for grid, pick in zip(grids, picks, strict=True))
    after = Factors._make(map(np.exp, logs))
    crowns = {reading.is_held for reading in governing if reading.measurement.kind != "side"}
    best = np.where([True in crowns, False in crowns, True], np.median(after, axis=1), 1.0)
    return Rates(before, after, Factors(*best), governing)


def expected_loss(rates: Rates, reading: LinkReading) -> tuple[float, float]:
    """The loss in mm at the site's own rates, and at the updated ones."""
    wear = np.append(1.0, rates.best.on_scar(reading))
    site_rates, updated = np.add(*reading.losses(wear, np.append(1.0, rates.best.corrosion))).tolist()
    return site_rates, updated


def reading_warnings(study: DesignStudy, rates: Rates) -> Iterator[str]:
    """Links that call for a survey, and measurements that no one rate explains."""
    thin = [one for one in rates.readings if one.loss_mm >= SURVEY_LOSS * one.usage.links["diameter_mm"][0]]
    if thin:
        yield f"IACS Rec. 38 calls for a fuller survey: 4% or more of the diameter is lost on {_some(thin)}."
    if odd := unexplained(study, rates):
        yield (
            f"The updated rates do not explain {_some(odd)}. Check the measurements and the links' numbers. If they "
            "are right, something that is not modelled is at work there."
        )


def date_warnings(rates: Rates) -> Iterator[str]:
    """A mistyped year would make the chain seem to wear slowly."""
    if late := [one for one in rates.readings if one.years > one.subject.results.lines[0].age_years + 1]:
        yield f"The measurement of {_some(late)} is dated over a year after the records end. Check the date."


def unexplained(study: DesignStudy, rates: Rates) -> list[LinkReading]:
    """Those that lie far from what the updated rates give."""
    corrosion = np.atleast_1d(rates.best.corrosion)
    misfits = (_misfit(study, one, rates.best.on_scar(one), corrosion)[0].item() for one in rates.readings)
    return [one for one, misfit in zip(rates.readings, misfits, strict=True) if abs(misfit) > _MOST_MISFIT]


def _some(readings: list[LinkReading]) -> str:
    worst = max(readings, key=lambda reading: reading.loss_mm)
    others = f" and {len(readings) - 1} more" * (len(readings) > 1)
    return f"link {worst.measurement.link} of line {worst.subject.id}/{worst.measurement.line}{others}"


def _link_of(reading: LinkReading) -> tuple[str, str, int, bool]:
    measurement = reading.measurement
    return reading.subject.id, measurement.line, int(reading.usage.links["serial"][0]), measurement.kind == "side"


def _misfit(study: DesignStudy, reading: LinkReading, wear: Floats, corrosion: Floats) -> tuple[Floats, Floats]:
    """The measured loss less the expected, in deviations, and that deviation in mm: [wear, corrosion]."""
    scar, rust = reading.losses(wear, corrosion)
    variance = reading.subject.site.inspection.error_mm**2 + study.uncertainty.link_to_link**2 * np.add.outer(
        scar**2, rust**2
    )
    return (reading.loss_mm - np.add.outer(scar, rust)) / np.sqrt(variance), np.sqrt(variance)


def _draw(logs: Floats, random: np.random.Generator) -> Table:
    """One row for each column, as likely as the exponential of its value."""
    summed = np.cumsum(np.exp(logs - logs.max(axis=0)), axis=0)
    return np.asarray((summed < random.random(logs.shape[1]) * summed[-1]).sum(axis=0))
