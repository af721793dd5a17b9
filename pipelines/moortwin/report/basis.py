"""The model, curves and assumptions that results rest on, in the form that the summary gives them."""

from collections.abc import Iterator
from typing import Any

from moortwin.links.friction import FITTED_DIAMETERS_MM
from moortwin.links.parts.curves import parts_of, wire_and_rope_curves
from moortwin.site.catalogue import B1_SOURCE, GRADES
from moortwin.site.model import Line, Site, raised_anchor_notes
from moortwin.site.settings import Bending
from moortwin.state.earlier_defaults import EARLIER_DEFAULTS

QUASI_STATIC_WARNING = (
    "Quasi-static tension can understate fatigue. It has the right mean, but leaves out the drag and inertia "
    "of the line, which at wave periods can cause most of the tension range. The true damage can be many "
    "times that shown here, so a low figure is no proof of safety."
)


MODEL_WARNINGS = {
    "quasi-static": QUASI_STATIC_WARNING,
    "simplified-dynamic": "Simplified dynamic tension is an estimate. It has given from a seventh of the damage of a "
    "full dynamic model to one and a half times it, and its sliding is the catenary's, which is too low.",
    "dynamic": "Dynamic tension rests on assumed drag and added mass. Waves do not act on the lines here, and the "
    "damage of a line that goes slack is only rough.",
}
"""Each starts with a short sentence that can stand alone."""


def describe_model(site: Site) -> dict[str, Any]:
    """The settings that shape the results."""
    signal = site.signal
    return {
        "lines": site.model.lines,
        "warning": MODEL_WARNINGS[site.model.lines],
        **(site.model.model_dump() | {"current": site.site.current} if site.model.lines == "dynamic" else {}),
        "signal": signal.model_dump() | {"rate_hz": signal.working_rate_hz if signal.cutoff_hz else None},
        "wear": site.wear.model_dump(),
        "corrosion": site.corrosion.model_dump(),
        "bending": site.bending.model_dump(),
        "limits": site.limits.model_dump() | {"watch_circle_m": site.watch_circle_m},
        "alerts": site.alerts.model_dump(),
    }


def describe_curves(site: Site) -> dict[str, Any]:
    """The hot-spot curve and SCF table. Each line type carries its own nominal S-N and T-N constants."""
    fatigue = site.fatigue
    name = "the site file's own curve" if fatigue.curve else f"{B1_SOURCE}, {fatigue.environment.replace('-', ' ')}"
    return {
        "hot_spot": {"name": name} | fatigue.hot_spot_curve.model_dump(exclude_none=True),
        "scf_table": fatigue.scf_table,
        "scf_table_diameter_mm": fatigue.scf_table_diameter_mm,
    }


def recount_notes(floater_id: str, inherited: tuple[str, ...]) -> list[str]:
    """What a campaign keeps from the release that it began under, and how to be rid of that."""
    return [
        f"Floater {floater_id} is still counted with {key} = {EARLIER_DEFAULTS[key]:g}, the default of the release "
        "that its campaign began under, and any bending so far is by that release's estimate. To recount it as "
        "today, replay all its records from the start, "
        "without --resume. To keep it, write that value in the site file."
        for key in inherited
    ]


def list_assumptions(sites: list[Site]) -> list[str]:
    """Sentences for the reader, each once, from the one-floater sites of a campaign."""
    return list(dict.fromkeys(sentence for site in sites for sentence in _assumptions(site)))


def _assumptions(site: Site) -> list[str]:
    signal, wear, fatigue, limits = site.signal, site.wear, site.fatigue, site.limits
    table = ", ".join(f"{factor:g} at {depth:g} mm" for depth, factor in fatigue.scf_table)
    return [
        *_line_model(site),
        *[MODEL_WARNINGS[site.model.lines]] * (site.model.lines != "quasi-static"),
        *raised_anchor_notes(site),
        f"Motion is low-pass filtered at {signal.cutoff_hz:g} Hz and sampled at {signal.working_rate_hz:g} Hz"
        f"{', then smoothed as far as its noise calls for' * signal.denoise}. A jump that would take over "
        f"{signal.max_acceleration:g} m/s² or {signal.max_angular_acceleration:g}°/s² is taken for a sensor's fault."
        if signal.cutoff_hz
        else "Records are taken as they are, with no filter: noise and spikes count as sliding and as cycles.",
        "The totals hold only what was recorded. Projected lives also add wear and damage for gaps, and for any time "
        "since a floater's installed date, at the recorded rate.",
        f"Projected lives take corrosion as {site.corrosion.splash:g}, {site.corrosion.catenary:g} and "
        f"{site.corrosion.bottom:g} mm of diameter a year in the splash zone, the catenary and at the bottom.",
        f"The wear rate falls from {wear.initial_rate:g} to {wear.steady_rate:g} mm³/(N m) over a running-in "
        f"length of {wear.running_in_length:g} m of sliding.",
        *_fairleads(site),
        f"Damage is by {describe_curves(site)['hot_spot']['name']}, on nominal stress times a stress "
        f"concentration factor (SCF) of {table} of wear and corrosion on {fatigue.scf_table_diameter_mm:g} mm chain.",
        f"The fatigue allowance is a damage of 1/{limits.fatigue_safety_factor:g}. "
        "No compliance with any standard is claimed.",
        *(_line_type(site, name) for name in site.line_types),
        *filter(None, (part.assumed for line in _all_lines(site) for part in parts_of(site, line))),
    ]


def _all_lines(site: Site) -> list[Line]:
    return [stage for line in site.floaters[0].lines for stage in site.stages(site.floaters[0], line)]


def _fairleads(site: Site) -> Iterator[str]:
    tops = [(line, chain) for line in _all_lines(site) if (chain := site.chain(line.segments[0].type))]
    if not tops:
        return
    kinds = {"fixed": "fixed stopper", "swivel": "swivel", "shoe": "curved shoe"}
    named = " or ".join(
        dict.fromkeys("pivoting stopper" if line.swivel_arm else kinds[line.fairlead_kind] for line, _ in tops)
    )
    friction, bending = site.wear.friction, site.bending
    if friction:
        yield (
            f"At the fairlead ({named}) friction of {friction:g} locks the links for small turns. Other joints slide "
            "at every turn."
        )
    else:
        yield (
            f"At the fairlead ({named}) the links slide with every turn, however small, so the wear shown there is "
            "likely to be high."
        )
    if friction and bending.friction not in (friction, Bending().friction):
        yield f"bending.friction = {bending.friction:g} is not used: bending takes wear.friction unless that is 0."
    role = (
        f"counts in the verdict, with a safety factor of {bending.safety_factor:g}"
        if bending.enabled
        else "is not in the verdict unless bending.enabled is set"
    )
    yield (
        "Bending of the top links is a screening, by BV NI604's constants for studless chain at second hand. It "
        f"{role}."
    )
    least, most = FITTED_DIAMETERS_MM
    for diameter in sorted({chain.diameter_mm for _, chain in tops if not least <= chain.diameter_mm <= most}):
        yield (
            f"The stiffness of a locked joint is known for {least:g} to {most:g} mm chain. For {diameter:g} mm it is "
            "scaled from the nearer of those, at the same stress."
        )


def _line_model(site: Site) -> list[str]:
    if site.model.lines != "dynamic":
        moved = ", which drag and inertia load but do not bend" * (site.model.lines != "quasi-static")
        ignored = ["The site's current is left out, since only dynamic lines feel it."] * bool(site.site.current)
        return [f"Lines are elastic catenaries in still water{moved}, with anchors that do not move.", *ignored]
    return [
        f"Lines are lumped masses in {'a steady current' if site.site.current else 'still water'}, on a rigid bed, "
        f"with anchors that do not move. The mesh has refinement {site.model.refinement:g} and damping "
        f"{site.model.damping:g}.",
        "For some seconds after the start and after each gap, while a line settles, its tension is quasi-static.",
    ]


def _line_type(site: Site, name: str) -> str:
    line_type = site.line_types[name]
    chain = site.chain(name)
    if chain is None:
        curves = "; ".join(curve.name for curve in wire_and_rope_curves(line_type))
        fatigue = f"its fatigue is the greatest by its curves ({curves})" if curves else "it has no fatigue curve"
        return f"Line type {name} is {line_type.kind}: {fatigue}. Its wear and its terminations are not assessed."
    doubt = " (its grade's constant is second-hand)" if GRADES[line_type.grade][1] != "seen" else ""
    corrosion = f"{chain.corrosion_mm:g} mm of its diameter lost to corrosion" if chain.corrosion_mm else "no corrosion"
    return (
        f"Line type {name} is {chain.diameter_mm:g} mm {line_type.grade} {line_type.kind} chain with a breaking "
        f"load of {(line_type.breaking_load or 0) / 1e3:,.0f} kN{doubt}, {corrosion}, and a wear allowance of "
        f"{site.limits.wear_allowance(chain.diameter_mm):.3g} mm in depth."
    )
