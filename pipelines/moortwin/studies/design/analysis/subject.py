"""The replayed floaters under a study's settings, and their calendar."""

import math
from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property

import numpy as np

from moortwin.errors import InputError, suggestion
from moortwin.motion.records import NANOSECONDS, YEAR_S
from moortwin.motion.time.times import is_date
from moortwin.results.assessment import FloaterAssessment, assess_floater
from moortwin.results.floater import FloaterResults
from moortwin.site.inspection import Measurement
from moortwin.site.inspection_places import place_measurements
from moortwin.site.model import Line, Site
from moortwin.site.section import nanoseconds
from moortwin.studies.design.inputs import DesignStudy
from moortwin.twin.engine import Twin

_ONE_DAY = 1 / 365
"""In years."""
_LAST_DATE = datetime(9999, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Subject:
    """One floater. `site` has the study's life, curve, corrosion and inspections."""

    results: FloaterResults
    site: Site
    start_date: datetime | None
    design_life_years: float | None = None
    """If it is not that of the `site`, because the mooring is past it."""

    @cached_property
    def assessment(self) -> FloaterAssessment:
        """As a replay with the study's settings would have it."""
        limits = self.site.limits.model_copy(update={"design_life_years": self.design_life_years or self.years})
        return assess_floater(replace(self.results, site=self.site.model_copy(update={"limits": limits})))

    def with_measurements(self, measurements: Mapping[str, Measurement]) -> "Subject":
        """With more findings, by their places. Refuses those that cannot be meant."""
        for place, measurement in measurements.items():
            years = self.years_at(measurement.date)
            if years < -_ONE_DAY and not self.results.floater.installed:
                raise InputError(
                    f"{place}: this is before the first record. Correct the date, or give the floater's `installed`."
                )
            if years > self.years:
                raise InputError(
                    f"{place}: this is after the {self.years:g} years that are studied. Correct the date, or set "
                    "life.years."
                )
        more = (one.model_copy(update={"source": place, "floater": self.id}) for place, one in measurements.items())
        changes: dict[str, object] = {"measurements": (*self.site.inspection.measurements, *more)}
        if self._shift:
            changes["time_zero"] = datetime.fromtimestamp(0, UTC) + timedelta(microseconds=self._shift // 1000)
        site = self.site.model_copy(update={"inspection": self.site.inspection.model_copy(update=changes)})
        place_measurements(site)
        return replace(self, site=site)

    @property
    def id(self) -> str:
        """The floater's."""
        return self.results.floater.id

    @property
    def years(self) -> float:
        """The design life; for a mooring that is past it, the age at its next inspection."""
        return self.site.limits.design_life_years

    @property
    def lines(self) -> list[Line]:
        """As maintenance has left them."""
        return [line.line for line in self.results.lines]

    @property
    def installed(self) -> int:
        """ns on the records' axis."""
        return self.results.lines[0].installed

    def years_at(self, moment: datetime) -> float:
        """Years since installation."""
        time = nanoseconds(moment)
        if is_date(time):
            if (shift := self._shift) is None:
                raise InputError("start_date: missing. The records' times are no dates, so give the date of the first.")
            time -= shift
        return (time - self.installed) / (NANOSECONDS * YEAR_S)

    def date_at(self, years: float) -> str | None:
        """The day that lies some years after installation; None if there is no calendar, or it never comes."""
        if self._shift is None or not np.isfinite(years):
            return None
        seconds = (self.installed + self._shift) / NANOSECONDS + years * YEAR_S
        moment = datetime.fromtimestamp(0, UTC) + timedelta(seconds=min(seconds, _LAST_DATE.timestamp()))
        return moment.date().isoformat()

    @property
    def _shift(self) -> int | None:
        """From the records' axis to the calendar, ns."""
        first = self.results.history.start if self.results.has_samples else self.installed
        if is_date(first):
            return 0
        if time_zero := self.results.site.inspection.time_zero:
            return nanoseconds(time_zero)
        return nanoseconds(self.start_date) - first if self.start_date else None


def subjects_of(study: DesignStudy, twins: list[Twin]) -> list[Subject]:
    """The floaters that the study asks for, of those with some motion."""
    return with_motion(all_subjects(study, twins))


def all_subjects(study: DesignStudy, twins: list[Twin]) -> list[Subject]:
    """The same with those that have none."""
    names = [twin.floater.id for twin in twins]
    if study.floater is not None and study.floater not in names:
        raise InputError(f"floater: the replay has no floater '{study.floater}'. {suggestion(study.floater, names)}")
    floaters = (twin.results() for twin in twins if study.floater in (None, twin.floater.id))
    return [
        Subject(one, _under_study(study, one), study.start_date, study.life.years or one.site.limits.design_life_years)
        for one in floaters
    ]


def with_motion(subjects: list[Subject]) -> list[Subject]:
    """It is an error if none has any."""
    if not (moved := [subject for subject in subjects if any(line.seconds for line in subject.results.lines)]):
        raise InputError("the replay has assessed no motion. `moortwin check SITE FILE` shows how a file is read.")
    return moved


def by_floater(
    measurements: Mapping[str, Measurement], subjects: list[Subject], only: str | None, others: Container[str] = ()
) -> dict[str, dict[str, Measurement]]:
    """Each subject's own. If `only` one floater is studied, those of the `others` are left out."""
    own: dict[str, dict[str, Measurement]] = {subject.id: {} for subject in subjects}
    for place, measurement in measurements.items():
        if only and measurement.floater not in (None, only) and (not others or measurement.floater in others):
            continue
        name = measurement.floater or (subjects[0].id if len(subjects) == 1 else "")
        if name not in own:
            raise InputError(f"{place}: name a floater that has records. {suggestion(name, own)}")
        own[name][place] = measurement
    return own


def _under_study(study: DesignStudy, floater: FloaterResults) -> Site:
    site = floater.site
    life = study.life
    age = floater.lines[0].age_years
    installed = floater.floater.installed
    if installed and floater.has_samples and is_date(nanoseconds(installed)) != is_date(floater.history.start):
        raise InputError(
            f"floater '{floater.floater.id}': its `installed` and its records are not both dates, so its age is "
            "unknown. Give the records dates, or give `installed` in seconds on their axis, and replay."
        )
    years = life.years or site.limits.design_life_years
    if age >= years:  # Checks on a day that has gone would pass a mooring that has since worn out.
        years = math.ceil(age + study.inspection.interval_years)
    changes: dict[str, object] = {"limits": site.limits.model_copy(update={"design_life_years": years})}
    if "error_mm" in study.inspection.model_fields_set:
        changes["inspection"] = site.inspection.model_copy(update={"error_mm": study.inspection.error_mm})
    if life.environment:
        changes["fatigue"] = site.fatigue.model_copy(update={"environment": life.environment, "curve": None})
    if life.corrosion:
        given = life.corrosion.model_dump(exclude_unset=True)
        if given.pop("splash_depth_m", None) is not None:
            raise InputError("life.corrosion.splash_depth_m: the zones are the replay's. Set this in the site file.")
        changes["corrosion"] = site.corrosion.model_copy(update=given)
    return site.model_copy(update=changes)
