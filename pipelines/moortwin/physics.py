"""The physics as plain functions of numbers and arrays, for a notebook. They run the engine's own kernels.

Arguments broadcast as in NumPy, and numbers in give numbers out. One that cannot be right raises `InputError`.
"""

import warnings
from collections.abc import Mapping
from typing import Literal, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from moortwin._util.arrays import Flags, Floats
from moortwin.errors import InputError
from moortwin.lines.geometry import Stretch, build_geometry
from moortwin.lines.statics.quasi_static import QuasiStaticLine
from moortwin.links import fatigue, rainflow, wear
from moortwin.site.line_types import Material
from moortwin.site.settings import Fatigue, Wear
from moortwin.site.toml_file import validate

_USUAL_WEAR = Wear()
_MOST_STRESS_MPA = 5000.0
"""Twice what the strongest wire bears."""


class Catenary(NamedTuple):
    """A line at rest. Forces are in N; all are NaN where the line cannot reach."""

    tension: Floats
    """At the fairlead; so too `horizontal` and `vertical`, its parts."""
    horizontal: Floats
    vertical: Floats
    anchor_tension: Floats
    length_on_seabed: Floats
    """Unstretched, m."""


class RainflowCycles(NamedTuple):
    """A row for each cycle or half cycle."""

    range: Floats
    """From trough to crest, in the signal's unit."""
    count: Floats  # type: ignore[assignment]
    """1, or 0.5 for a half cycle of the residue."""


def solve_catenary(
    span: ArrayLike,
    height: ArrayLike,
    length: ArrayLike,
    weight: ArrayLike,
    stiffness: ArrayLike,
    friction: ArrayLike = 0.0,
) -> Catenary:
    """The forces in one uniform elastic line, from an anchor on a level seabed to a fairlead under water.

    The line may be slack, lie partly on the seabed, lift its anchor, or be taut. One that would have to stretch by
    half its length gives NaN, with a warning. For several segments, clump weights or a slope, use a site and `Twin`.
    The equations are the elastic catenary's, as in Jonkman (2007), NREL/TP-500-41958; docs/theory.md has them.

    Args:
        span: The horizontal distance from the anchor to the fairlead, m; 0 or more.
        height: Of the fairlead above the anchor, m; above 0.
        length: Unstretched, m; above 0.
        weight: In water, N/m; above 0.
        stiffness: Axial, EA, N; above 0.
        friction: The coefficient along the seabed; 0 or more.

    Example:
        A line of the OC3 spar, at rest and with its fairlead 10 m further from the anchor:

        >>> line = solve_catenary([848.67, 858.67], height=250, length=902.2, weight=698.094, stiffness=384.243e6)
        >>> (line.tension / 1e3).round()
        array([ 911., 1255.])
    """
    sizes = _checked(height=height, length=length, weight=weight, stiffness=stiffness, least="more than 0")
    given = _broadcast(_checked(span=span) | sizes | _checked(friction=friction))
    cases = np.stack(given, axis=-1).reshape(-1, len(given))
    solved = np.empty((len(cases), len(Catenary._fields)))
    lines, line_of_case = np.unique(cases[:, 2:], axis=0, return_inverse=True)
    for number, line in enumerate(lines.tolist()):
        own = line_of_case.ravel() == number
        solved[own] = _hang(cases[own, 0], cases[own, 1], *line)
    if count := np.isnan(solved[:, 0]).sum():
        warnings.warn(f"In {count} of {len(cases)} cases the line cannot reach. Are all in m and N?", stacklevel=2)
    return Catenary._make(column.reshape(given[0].shape)[()] for column in solved.T)


def count_cycles(signal: ArrayLike) -> RainflowCycles:
    """The rainflow cycles of one signal, by the four-point method of Amzallag et al. (1994).

    Ranges are exact, with no bins and no threshold. Closed cycles come first, then the residue as half cycles, which
    gives the same counts as ASTM E1049. The exception is a residue of 128 reversals, as a signal that dies away
    steadily leaves: its smallest pair is then closed as one cycle.

    Args:
        signal: Values in the order of time, in any unit. All must be finite.

    Example:
        The worked example of ASTM E1049:

        >>> cycles = count_cycles([-2, 1, -3, 5, -1, 3, -4, 4, -2])
        >>> cycles.range, cycles.count
        (array([4., 3., 4., 8., 9., 8., 6.]), array([1. , 0.5, 0.5, 0.5, 0.5, 0.5, 0.5]))
    """
    values = _checked(signal=signal, least=None)["signal"]
    if values.ndim != 1:
        raise InputError(f"signal: found the shape {values.shape}. Give one row of values, and count each by itself.")
    counter = rainflow.new_counter(1)
    cycles = np.concatenate([rainflow.count_series(counter, values.copy()), rainflow.pending_cycles(counter)])
    return RainflowCycles(cycles["range"].copy(), cycles["count"].copy())


def miner_damage(
    stress_range: ArrayLike,
    count: ArrayLike = 1.0,
    *,
    curve: str | Mapping[str, float] = "free-corrosion",
    scf: ArrayLike = 1.0,
) -> Floats:
    """Miner's sum of n / N over the last axis, with no safety factor. Failure is expected at 1.

    Args:
        stress_range: Nominal, MPa; from 0 to 5,000. For chain, that is the tension range over the area of both legs.
        count: The cycles of each range; 0 or more.
        curve: The S-N curve. A name gives DNV-RP-C203's B1 in "free-corrosion", "cathodic-protection" or "air".
            Any other is given as a site's `fatigue.curve` is: `{"log_a": 12.436, "slope": 3}` stands for
            log10 N = 12.436 - 3 log10 S. Add `knee_cycles`, `log_a_beyond` and `slope_beyond` for a second slope.
        scf: The stress concentration factor; above 0. The engine takes 4 for new chain, after Ookubo et al.

    Example:
        A million cycles of 200 kN on new 132 mm chain:

        >>> area_mm2 = 2 * np.pi * 132**2 / 4
        >>> print(f"{miner_damage(200e3 / area_mm2, 1e6, scf=4):.4f}")
        0.0092
    """
    ranges, counts, factors = _broadcast(
        _checked(stress_range=stress_range, count=count) | _checked(scf=scf, least="more than 0")
    )
    _require("stress_range", ranges, ranges <= _MOST_STRESS_MPA, "MPa, and not Pa or a tension")
    settings = validate(Fatigue, {"curve" if isinstance(curve, Mapping) else "environment": curve}, "curve")
    damage = np.empty(ranges.size)
    fatigue.damage_of_cycles(fatigue.curve_of(settings.hot_spot_curve), np.ravel(ranges * factors), damage)
    return cast(Floats, np.atleast_1d(counts * damage.reshape(ranges.shape)).sum(axis=-1))


def wear_depth(
    sliding: ArrayLike,
    tension: ArrayLike,
    diameter_mm: ArrayLike,
    *,
    initial_rate: float = _USUAL_WEAR.initial_rate,
    steady_rate: float = _USUAL_WEAR.steady_rate,
    running_in_length: float = _USUAL_WEAR.running_in_length,
) -> Floats:
    """The depth in mm of the scar on each of two new links that have slid on each other at a steady tension.

    This is Archard's law, with a rate that falls as the links run in, and the scar's shape of Ookubo et al., "Design of
    Mooring System of Fukushima Floating Offshore Wind Farm Demonstration Project". The default rates are theirs, for
    grade R3S in artificial seawater. The depth stops at the diameter, where the bar is worn through.

    Args:
        sliding: The whole distance, m; 0 or more. A joint slides 0.65 diameters for each radian that it turns.
        tension: N; 0 or more.
        diameter_mm: Of the bar; from 1 to 275.
        initial_rate: The volume that is lost at first, mm3/(N m).
        steady_rate: The same once run in.
        running_in_length: The sliding over which the difference between them falls to 1/e, m.

    Example:
        >>> wear_depth([100, 1000, 10_000], tension=1e6, diameter_mm=132).round(2)
        array([0.49, 1.59, 6.26])
    """
    slid, force, diameter = _broadcast(_checked(sliding=sliding, tension=tension, diameter_mm=diameter_mm))
    _require("diameter_mm", diameter, (diameter >= 1) & (diameter <= 275), "the bar's diameter in mm, from 1 to 275")
    rates = {"initial_rate": initial_rate, "steady_rate": steady_rate, "running_in_length": running_in_length}
    return wear.scar_depth(force * wear.volume_per_newton(validate(Wear, rates, "wear_depth"), slid), diameter)[()]


def _hang(span: Floats, height: Floats, length: float, weight: float, stiffness: float, friction: float) -> Floats:
    """[case, field of `Catenary`], for one line."""
    geometry = build_geometry([Stretch(Material(0.0, weight, stiffness, friction, None), length)])
    depth = 2 * height.max()
    fairlead = np.column_stack([span, np.zeros(len(span)), height - depth])
    top = QuasiStaticLine(geometry, (0.0, 0.0, -depth)).advance(np.arange(len(span)), fairlead).samples
    on_seabed = length - top["touchdown"]
    anchor_horizontal = np.maximum(top["horizontal"] - friction * weight * on_seabed, 0)
    anchor_tension = np.hypot(anchor_horizontal, np.maximum(top["vertical"] - weight * length, 0))
    return np.column_stack([top["tension"], top["horizontal"], top["vertical"], anchor_tension, on_seabed])


def _checked(least: Literal["0 or more", "more than 0"] | None = "0 or more", **given: ArrayLike) -> dict[str, Floats]:
    """Arguments as finite arrays, by name."""
    arrays = {}
    for name, value in given.items():
        try:
            if np.asarray(value).dtype.kind not in "iufO":
                raise TypeError
            array = arrays[name] = np.ma.filled(np.ma.asarray(value, np.float64), np.nan)
        except (TypeError, ValueError):
            raise InputError(f"{name}: found {value!r:.60}. Give a real number, or an array of them.") from None
        _require(name, array, np.isfinite(array), "finite numbers, with any gaps taken out")
        if least:
            _require(name, array, array >= 0 if least == "0 or more" else array > 0, least)
    return arrays


def _broadcast(arrays: dict[str, Floats]) -> list[Floats]:
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"The shapes do not fit together: {shapes}. Give one shape, or single numbers.") from None


def _require(name: str, values: Floats, is_valid: Flags, wanted: str) -> None:
    if not is_valid.all():
        place = np.argwhere(~is_valid)[0].tolist()
        raise InputError(f"{name}{place or ''}: found {values[tuple(place)]:g}. Give {wanted}.")
