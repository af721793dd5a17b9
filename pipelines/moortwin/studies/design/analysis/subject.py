"""The replayed floaters under a study's settings, and their calendar."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property

import numpy as np

from moortwin.errors import InputError, suggestion
from moortwin.motion.records import NANOSECONDS, YEAR_S
from moortwin.motion.time.times import is_date
from moortwin.results.assessment import FloaterAssessment, assess_floater
from moortwin.results.floater import FloaterResults
from moortwin.results.line import LineResults
from moortwin.site.model import Line, Site
from moortwin.site.section import nanoseconds
from moortwin.studies.design.inputs import DesignStudy
from moortwin.twin.engine import Twin

_LAST_DATE = datetime(9999, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Subject:
    """One floater. `site` has the study's life, curve and corrosion."""

    results: FloaterResults
    site: Site
    start_date: datetime | None

    @cached_property
    def assessment(self) -> FloaterAssessment:
        """Of the record itself, as the replay's report has it."""
        return assess_floater(self.results)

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
        first = self.results.history.start
        if is_date(first):
            return 0
        return nanoseconds(self.start_date) - first if self.start_date else None


def subjects_of(study: DesignStudy, twins: list[Twin]) -> list[Subject]:
    """The floaters that the study asks for, of those with some motion."""
    names = [twin.floater.id for twin in twins]
    if study.floater is not None and study.floater not in names:
        raise InputError(f"floater: the replay has no floater '{study.floater}'. {suggestion(study.floater, names)}")
    floaters = (twin.results() for twin in twins if study.floater in (None, twin.floater.id))
    subjects = [
        Subject(floater, _under_study(study, floater), study.start_date)
        for floater in floaters
        if any(line.seconds for line in floater.lines)
    ]
    if not subjects:
        raise InputError("the replay has assessed no motion. `moortwin check SITE FILE` shows how a file is read.")
    return subjects


def missed_by_statics(line: LineResults) -> float:
    """How many times the counted damage the line is estimated to take. Over 1 only for a quasi-static line."""
    return float(np.fmax(line.dynamics.damage_ratio, 1.0)) if line.dynamics else 1.0


def _under_study(study: DesignStudy, floater: FloaterResults) -> Site:
    site = floater.site
    life = study.life
    age = floater.lines[0].age_years
    if (installed := floater.floater.installed) and is_date(nanoseconds(installed)) != is_date(floater.history.start):
        raise InputError(
            f"floater '{floater.floater.id}': its `installed` and its records are not both dates, so its age is "
            "unknown. Give the records dates, or give `installed` in seconds on their axis, and replay."
        )
    years = life.years or site.limits.design_life_years
    if age >= years:  # Checks on a day that has gone would pass a mooring that has since worn out.
        years = math.ceil(age + study.inspection.interval_years)
    changes: dict[str, object] = {"limits": site.limits.model_copy(update={"design_life_years": years})}
    if life.environment:
        changes["fatigue"] = site.fatigue.model_copy(update={"environment": life.environment, "curve": None})
    if life.corrosion:
        given = life.corrosion.model_dump(exclude_unset=True)
        if given.pop("splash_depth_m", None) is not None:
            raise InputError("life.corrosion.splash_depth_m: the zones are the replay's. Set this in the site file.")
        changes["corrosion"] = site.corrosion.model_copy(update=given)
    return site.model_copy(update=changes)
