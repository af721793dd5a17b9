"""The one table of alert kinds: what each watches, its thresholds and its words.

The engine judges by it each second and each minute, and a report at the end of a campaign. The worker takes its own
alerts from it, and Grafana's rules are made from it. The columns that the limits name are those of `alerts.readings`.
"""

from functools import partial

from moortwin.alerts import details
from moortwin.alerts.definitions import AlertKind, Headline, Limit
from moortwin.lines.profile import Regime
from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S
from moortwin.motion.cleaning.verdicts import MOST_BRIDGED
from moortwin.results.alerts import CRITICAL, WARNING
from moortwin.results.verdict import MOST_GLITCHES, MOST_LOST

LEAST_RATE_HZ = 2.0
"""Sixteen records in a wave of 8 s."""
REGIME_CONSEQUENCES = {
    Regime.UNREACHABLE: "the line cannot reach its fairlead, so they add no wear or damage. Check the record, "
    "the anchor's position and the line itself",
    Regime.SURFACED: "a buoy would float at the surface, which is not modelled, so they add no wear or damage",
    Regime.UNSOLVED: "no equilibrium was found, or a dynamic line blew up, so they add no wear or damage",
    Regime.SLACK: "the line is slack. Snap loads may follow, which only a dynamic line shows, and only roughly",
}
_MOST_SHAKING = 4.5e-4
"""Hz2. In 16 synthetic cases of the example floater, noise added 15% or more to some line's damage in those above
this, and 10% at most in the others."""
_SETTLED_S = 600.0
"""A share of the whole campaign means little before this."""
_TOO_LOW = Headline(0, "Part of the motion could not be assessed, so the totals are too low.")
_WORN = Headline(3, "Wear reached its critical level.")
_ALWAYS = Limit("", ">=", 0)

_OF_FLOATERS = (
    AlertKind(
        "not_assessed",
        "No motion is being assessed",
        "Floater {floater} was not assessed: {detail}.",
        critical=Limit("is_unassessed", ">=", 1),
        live_after_s=_SETTLED_S,
        detail=details.why_not_assessed,
        live_detail="no two of its records in a row have been usable",
    ),
    AlertKind(
        "unreachable_records",
        "Records are out of the lines' reach",
        "{value:,.0f} records put floater {floater} out of its lines' reach, and were left out{detail}. Check that "
        "they are in metres and degrees from the position at rest; if they are, a line or anchor has given way.",
        Limit("unreachable_records", ">=", 1),
        Limit("unreachable_share", ">", MOST_GLITCHES),
        live_after_s=_SETTLED_S,
        detail=details.records_adrift,
        live_detail=", unless only a line that has parted could not reach",
        headline=_TOO_LOW,
    ),
    AlertKind(
        "coverage",
        "Share of the campaign lost to gaps or rejected records",
        "The records of floater {floater} cover {value:.1%} of their span{detail}. What happened in the breaks is in "
        "no total.",
        Limit("gap_share", ">", MOST_LOST),
        value="coverage",
        live_after_s=_SETTLED_S,
        detail=details.gaps,
    ),
    AlertKind(
        "calendar",
        "Dates are mixed with seconds",
        "The records of floater {floater} have times such as {time}, and its `installed` or its maintenance is on "
        "another calendar. Its age and its work are then wrong. Give all as dates, or all as seconds.",
        Limit("mixes_calendars", ">=", 1),
        value="time_s",
    ),
    AlertKind(
        "steps",
        "The pose jumped and stayed",
        "The pose of floater {floater} jumped {value:,.0f} time{plural} and stayed there, as when a fix changes. The "
        "jumps add no sliding, but on one side of each the position may be wrong.",
        Limit("steps", ">=", 1),
    ),
    AlertKind(
        "poorer_fix",
        "Share of records with a poorer fix",
        "{value:.1%} of the records used for floater {floater} had a poorer fix than its best. Their error can count "
        "as large cycles. To leave them out, set signal.fixes, as [4] for RTK fixed.",
        Limit("poorer_fix_share", ">", MOST_GLITCHES),
    ),
    AlertKind(
        "no_motion",
        "No value has ever changed",
        "No value of floater {floater} ever changed. Its sensor may be frozen.",
        Limit("has_never_moved", ">=", 1),
        live_after_s=_SETTLED_S,
    ),
    AlertKind(
        "sparse_records",
        "Records a second",
        "Floater {floater} has records at only {value:.2g} Hz, which miss the peaks of wave motion. A quasi-static "
        "count is then too low, and a dynamic one too high unless signal.cutoff_hz is well under half that rate.",
        Limit("rate_hz", "<", LEAST_RATE_HZ),
    ),
    AlertKind(
        "rejected_records",
        "Share of the campaign's records rejected",
        "{value:.1%} of floater {floater}'s records were rejected{detail}.",
        Limit("rejected_share", ">", MOST_BRIDGED),
        live_after_s=_SETTLED_S,
        detail=details.rejections,
    ),
    AlertKind(
        "poor_data",
        "Share of the latest data lost",
        "Floater {floater} lost {value:.0%} of its latest data to rejected records or gaps.",
        Limit("lost_share", ">=", lambda site: site.alerts.poor_data_warning),
        Limit("lost_share", ">=", lambda site: site.alerts.poor_data_critical),
    ),
    AlertKind(
        "offset",
        "Offset in m",
        "Floater {floater} was {value:.3g} m from its rest position. Its watch circle is {site.watch_circle_m:.3g} m.",
        Limit("offset_m", ">=", lambda site: site.alerts.offset_warning * site.watch_circle_m),
        Limit("offset_m", ">=", lambda site: site.alerts.offset_critical * site.watch_circle_m),
        headline=Headline(2, "A floater's offset reached its critical level."),
    ),
)

_OF_LINES = (
    AlertKind(
        "tension",
        "Tension over breaking load",
        "Line {line} reached {value:.0%} of its breaking load{at_link}. Check the record, then the line.",
        Limit("breaking_load_share", ">=", lambda site: site.alerts.tension_warning),
        Limit("breaking_load_share", ">=", lambda site: site.alerts.tension_critical),
        link="tension_link",
        headline=Headline(1, "Tension reached its critical level."),
    ),
    AlertKind(
        "line_failure",
        "A line may have parted",
        "{detail}Line {line} may have parted. The floater lay {value:.3g} m from rest, where the other lines alone "
        "would hold it. Check the line and its anchor. While it is held to have parted, it is not counted.",
        Limit("suspicion", ">=", WARNING),
        Limit("suspicion", ">=", CRITICAL),
        value="mean_offset_m",
        detail=details.when_suspected,
    ),
    AlertKind(
        "tension_mismatch",
        "A load cell's distance from the model, over what is allowed",
        "The load cell of line {line} disagrees with the model{detail}. Check the load cell; if it is right, correct "
        "the line's anchor, length or weight in the site file.",
        Limit("mismatch_share", ">=", 1),
        detail=details.load_cell,
    ),
    AlertKind(
        "late_maintenance",
        "Maintenance was entered late",
        "Line {line}: the maintenance{detail} was entered late, and counts only from {time}. To put that right, "
        "replay from the start.",
        Limit("has_late_maintenance", ">=", 1),
        value="late_maintenance_s",
        detail=details.late_work,
    ),
    AlertKind(
        "dynamics",
        "Fatigue with line dynamics over the counted",
        "Drag and inertia fatigue the top of line {line} an estimated {value:,.1f} times as fast as its quasi-static "
        "count shows.{detail}",
        Limit("damage_ratio", ">=", lambda site: site.alerts.dynamics_warning),
        Limit("dynamic_fatigue_share", ">=", lambda site: site.alerts.damage_critical),
        detail=details.estimated_share,
        headline=Headline(5, "With line dynamics, a fatigue allowance may be used up."),
    ),
    AlertKind(
        "snap_risk",
        "A line comes near to slack",
        "Line {line}: in {value:,.0f} samples drag and inertia would leave it nearly slack. Snap loads may follow, "
        "which only a dynamic line shows.",
        Limit("samples_nearly_slack", ">=", 1),
        live_after_s=3600.0,
    ),
    *(
        AlertKind(
            regime.name.lower(),
            f"A line is {regime.name.lower()}",
            f"Line {{line}}: in {{detail}} samples {consequence}.",
            Limit(f"is_{regime.name.lower()}", ">=", 1),
            None if regime == Regime.SLACK else Limit(f"is_{regime.name.lower()}", ">=", 1),
            detail=partial(details.samples_in, regime),
            live_detail="some",
            headline=_TOO_LOW,
        )
        for regime, consequence in REGIME_CONSEQUENCES.items()
    ),
)

_OF_SENSORS = (
    AlertKind(
        "noise",
        "Sensor noise inflates dynamic damage",
        "Sensor noise may be much of the dynamic damage of floater {floater}: after the filter it still moves a "
        "fairlead by {value:.2g} mm rms. Lower signal.cutoff_hz from {site.signal.cutoff_hz:g} towards the fastest "
        "real motion, and compare.",
        Limit("shaking", ">", _MOST_SHAKING),
        value="noise_mm",
        live_after_s=_SETTLED_S,
    ),
)

_OF_LINKS = (
    AlertKind(
        "wear",
        "Wear allowance used",
        "Link {link} of line {line} has used {value:,.0%} of its wear allowance.{detail}",
        Limit("wear_share", ">=", lambda site: site.alerts.wear_warning),
        Limit("wear_share", ">=", lambda site: site.alerts.wear_critical),
        link="wear_link",
        detail=details.other_links,
        headline=_WORN,
    ),
    # The fairlead wears the fastest. Its alert would stand first and for good, and hide this one.
    AlertKind(
        "wear_below_fairlead",
        "Wear allowance used below the fairlead",
        "Below the fairlead, link {link} of line {line} has used {value:,.0%} of its wear allowance.{detail}",
        Limit("below_fairlead_share", ">=", lambda site: site.alerts.wear_warning),
        Limit("below_fairlead_share", ">=", lambda site: site.alerts.wear_critical),
        link="below_fairlead_link",
        detail=details.other_links,
        headline=_WORN,
    ),
    AlertKind(
        "damage",
        "Fatigue allowance used",
        "Link {link} of line {line} has used {value:,.0%} of its fatigue allowance.{detail}",
        Limit("fatigue_share", ">=", lambda site: site.alerts.damage_warning),
        Limit("fatigue_share", ">=", lambda site: site.alerts.damage_critical),
        link="damage_link",
        detail=details.other_links,
        headline=Headline(4, "Fatigue damage reached its critical level."),
    ),
    AlertKind(
        "part_damage",
        "Fatigue allowance used by wire, rope or a connector",
        "On line {line}, {detail} has used {value:,.0%} of its fatigue allowance.",
        Limit("part_share", ">=", lambda site: site.alerts.damage_warning),
        Limit("part_share", ">=", lambda site: site.alerts.damage_critical),
        detail=details.worst_part,
        live_detail="a wire, rope or connector",
        headline=Headline(4, "Fatigue damage reached its critical level."),
    ),
    AlertKind(
        "scf_table",
        "Metal lost, over the end of the SCF table",
        "Link {link} of line {line} is past the end of the SCF table, at {value:,.0%} of its last depth, so its SCF is "
        "extrapolated and may be low.{detail}",
        Limit("scf_table_share", ">", 1),
        link="scf_table_link",
        detail=details.other_links,
    ),
    AlertKind(
        "bending",
        "Fatigue allowance used with bending",
        "Link {link} of line {line} has used {value:,.0%} of its fatigue allowance if the bending estimate is "
        "included.{detail}",
        Limit("bending_share", ">=", 1),
        link="bending_link",
        detail=details.other_links,
    ),
    AlertKind(
        "life_unknown",
        "Too little motion since maintenance",
        "Line {line} has too little motion since its maintenance to project a life from. That takes half an hour.",
        Limit("seconds_since_maintenance", "<", SHORTEST_FOR_OUTLOOK_S),
        live_after_s=_SETTLED_S,
    ),
    AlertKind(
        "life",
        "Life in years",
        "At the rate recorded so far, {part} of line {line} has {years} left until an allowance is used up.{detail}",
        Limit("life_years", "<=", lambda site: site.limits.design_life_years),
        Limit("remaining_years", "<=", lambda site: site.alerts.life_critical_years, "Remaining life in years"),
        value="remaining_years",
        link="life_link",
        detail=details.whole_life,
    ),
)

_OF_WORKERS = (
    AlertKind(
        "silent",
        "Floater {floater} is silent",
        "Floater {floater} has sent no usable motion for {duration}.",
        Limit("", ">=", lambda site: site.service.silent_after_s),
        Limit("", ">=", lambda site: 10 * site.service.silent_after_s),
    ),
    AlertKind("stalled_output", "An output fails", "Worker {worker}: {detail}", critical=_ALWAYS),
    AlertKind("refused_points", "Points are refused", "Worker {worker}: InfluxDB refuses points: {detail}", _ALWAYS),
    AlertKind(
        "dead_letters",
        "Messages cannot be used",
        "Worker {worker}: Messages that cannot be used are going to the topic '{site.kafka.dead_letters}'.",
        _ALWAYS,
    ),
    AlertKind(
        "lost_points", "Points are lost", "Worker {worker}: The database was gone, and has been created empty.", _ALWAYS
    ),
    AlertKind("damaged_checkpoint", "A checkpoint is damaged", "Floater {floater} {detail}.", _ALWAYS),
    AlertKind(
        "rewritten_log",
        "Kafka's log was rewritten",
        "Kafka has lost messages that had been read from partition {detail}. It is being read again.",
        _ALWAYS,
    ),
    # The value is the number of messages, or 0 where it is not known that any were this floater's.
    AlertKind("lost_messages", "Messages are lost", "{detail}", _ALWAYS, Limit("", ">=", 1)),
    AlertKind(
        "lost_history",
        "A floater's history is lost",
        "Floater {floater} {detail}, and starts from new chain as asked. Its wear and damage are too low from now on.",
        critical=_ALWAYS,
    ),
)

ENGINE_KINDS = {kind.name: kind for kind in (*_OF_FLOATERS, *_OF_LINES, *_OF_SENSORS, *_OF_LINKS)}
"""Those that follow from the records alone, in the order in which a report lists them."""
LINK_KINDS = frozenset(kind.name for kind in _OF_LINKS)
WORKER_KINDS = {kind.name: kind for kind in _OF_WORKERS}
"""Those that need a clock or a server. The worker gives each its value."""
