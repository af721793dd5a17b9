"""What a report adds to an alert's words, from results that the live service does not have at hand."""

import numpy as np

from moortwin._util.arrays import Table
from moortwin.alerts.definitions import Finding
from moortwin.lines.profile import Regime
from moortwin.links.results import readings_of_all
from moortwin.motion.time.times import describe_time, describe_years
from moortwin.results.allowances import Allowances
from moortwin.results.floater import FloaterResults
from moortwin.results.verdict import has_unseen_overload, load_cell_damage_ratio
from moortwin.site.model import Site


def why_not_assessed(finding: Finding) -> str:
    """How many records were usable, and why that was not enough."""
    counts = finding.assessment.results.record_counts
    causes = f"{counts.used:,} of {counts.read:,} records were usable" + f" ({counts.reasons})" * bool(counts.reasons)
    if counts.gaps:
        return (
            f"{causes}, and they have {_breaks(finding.assessment.results)}; raise that setting if the records are "
            "simply far apart"
        )
    return causes + ", and they are too few to pass the filter, or out of the lines' reach" * bool(counts.used)


def gaps(finding: Finding) -> str:
    """How many there were."""
    return lost_words(finding.assessment.results)


def lost_words(results: FloaterResults) -> str:
    """What has been lost of a record, to follow a clause."""
    counts = results.record_counts
    rejected = f"{counts.read - counts.used:,} rejected records" * (counts.used < counts.read)
    return f", with {' and '.join(filter(None, [_breaks(results) * bool(counts.gaps), rejected]))}"


def records_adrift(finding: Finding) -> str:
    """How many of those that were out of reach the other lines still used."""
    adrift = finding.assessment.results.record_counts.adrift
    return f", but for {adrift:,} that the lines which had not parted went on using" * bool(adrift)


def load_cell(finding: Finding) -> str:
    """By how much."""
    return f": {load_cell_words(finding.assessment.results.site, finding.assessment.condition[finding.number])}"


def load_cell_words(site: Site, condition: Table) -> str:
    """The figures of a line's `CONDITION` that can be told."""
    bias, dead = float(condition["load_cell_bias"]), float(condition["load_cell_dead_share"])
    found = []
    if has_unseen_overload(site, condition):
        found.append(
            f"it has read {condition['load_cell_peak_share']:.0%} of the breaking load, and the model at most "
            f"{condition['peak_share']:.0%}"
        )
    if dead > 0:
        found.append(
            "it reads zero or less, as a parted line's would"
            if dead == 1
            else f"{dead:.0%} of its readings are zero or less"
        )
    if np.isfinite(bias):
        found.append(f"the model's mean tension is {abs(bias):.0%} {'under' if bias < 0 else 'over'} the measured")
    ratios = {"swing": condition["load_cell_deviation_ratio"], "damage": load_cell_damage_ratio(condition)}
    return ", ".join(
        found + [f"its {name} is {ratio:.2g} times" for name, ratio in ratios.items() if np.isfinite(ratio)]
    )


def worst_part(finding: Finding) -> str:
    """Its name."""
    parts = finding.assessment.results.lines[finding.number].parts
    return max(parts, key=lambda part: np.fmax(part.fatigue_share, -1)).part.name


def whole_life(finding: Finding) -> str:
    """The life from installation, where that reads differently from what is left."""
    condition = finding.assessment.condition[finding.number]
    life = describe_years(condition["life_years"])
    return f" That is a life of {life} from installation." * (life != describe_years(condition["remaining_years"]))


def rejections(finding: Finding) -> str:
    """The reasons."""
    return f": {finding.assessment.results.record_counts.reasons}"


def when_suspected(finding: Finding) -> str:
    """The time of the gravest suspicion."""
    event = finding.assessment.results.gravest_suspicion(finding.number)
    return f"At {describe_time(event.time)}: " if event else ""


def late_work(finding: Finding) -> str:
    """Which work it was."""
    event = next(done.event for done in finding.assessment.results.lines[finding.number].maintenance if done.was_late)
    return f" of {describe_time(event.time)} ({event.words})"


def estimated_share(finding: Finding) -> str:
    """What makes the dynamics critical."""
    share = finding.assessment.condition["estimated_fatigue_share"][finding.number]
    return f" It may have used {share:,.0%} of its fatigue allowance." * (finding.level == "critical")


def samples_in(regime: Regime, finding: Finding) -> str:
    """How many of a line's samples were in a regime."""
    regimes = finding.assessment.results.lines[finding.number].regimes
    return f"{regimes[regime]:,} of {sum(regimes.values()):,}"


def other_links(finding: Finding) -> str:
    """How many links have reached the same level."""
    site = finding.assessment.results.site
    line = finding.assessment.results.lines[finding.number]
    links = finding.assessment.lines[line.line.id].links
    shares = Allowances.of(site, links.diameter_mm).shares(readings_of_all(links, line.held_joints))
    count = finding.limit.is_reached(site, shares[finding.limit.column]).sum()
    return f" It is the worst of {count} such links." if count > 1 else ""


def _breaks(results: FloaterResults) -> str:
    return (
        f"{results.record_counts.gaps:,} break{'s' * (results.record_counts.gaps != 1)} longer than signal.max_gap_s "
        f"= {results.site.signal.max_gap_s:g} s"
    )
