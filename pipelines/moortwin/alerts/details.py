"""What a report adds to an alert's words, from results that the live service does not have at hand."""

from moortwin.alerts.definitions import Finding
from moortwin.lines.profile import Regime
from moortwin.links.results import readings_of_all
from moortwin.motion.time.times import describe_time
from moortwin.results.allowances import Allowances


def why_not_assessed(finding: Finding) -> str:
    """How many records were usable, and why that was not enough."""
    counts = finding.assessment.results.record_counts
    causes = f"{counts.used:,} of {counts.read:,} records were usable" + f" ({counts.reasons})" * bool(counts.reasons)
    if counts.gaps:
        return f"{causes}, and they have {_breaks(finding)}; raise that setting if the records are simply far apart"
    return causes + ", and they are too few to pass the filter, or out of the lines' reach" * bool(counts.used)


def gaps(finding: Finding) -> str:
    """How many there were."""
    return f", with {_breaks(finding)}"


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


def _breaks(finding: Finding) -> str:
    results = finding.assessment.results
    return f"{results.record_counts.gaps:,} breaks longer than signal.max_gap_s = {results.site.signal.max_gap_s:g} s"
