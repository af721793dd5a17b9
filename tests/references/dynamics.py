"""One line under synthetic irregular motion, in MoorDyn and in moortwin, with damage counted alike by `rainflow`."""

import os
import tempfile
from contextlib import contextmanager
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import moordyn
import numpy as np
import rainflow

from moortwin.lines.geometry import line_geometry
from moortwin.lines.models import line_model
from moortwin.lines.profile import tension_in
from moortwin.lines.statics.quasi_static import equilibrium
from support.builders import line, make_site, records

RAMP_S, RATE_HZ = 20.0, 5.0
"""Both programs start from rest, and ranges count from `Case.counts_from_s`."""


class Case(NamedTuple):
    """132 mm studlink chain from a fairlead 10 m under water; motion of `size` m rms in x, y and z."""

    depth: float
    length: float
    span: float
    size: float
    period: float
    counts_from_s: float = 60.0

    def site(self, model="dynamic", *, chain=None, water=None, **keys):
        segments = [{"type": "chain", "length": self.length}]
        lines = [line(fairlead=[0, 0, -10], anchor=[self.span, 0, -self.depth], segments=segments)]
        water = {"water_depth": self.depth} | (water or {})
        return make_site(lines, chain=chain, site=water, model={"lines": model} | keys)

    def arcs(self):
        """The fairlead, half way down the hanging part, and nine tenths of the way."""
        site = self.site()
        (one,) = site.floater().lines
        return equilibrium(line_geometry(site, one), one.anchor, one.fairlead).samples[0]["touchdown"] * np.array(
            [0, 0.5, 0.9]
        )

    def motion(self, time):
        """Displacements [time, xyz]: a Pierson-Moskowitz spectrum up to 2.5 times its peak, and slow drift."""
        random, ratio = np.random.default_rng(0), np.linspace(0.6, 2.5, 120)
        ratio += random.uniform(-0.007, 0.007, len(ratio))
        energy = ratio**-5 * np.exp(-1.25 * ratio**-4) * np.exp(-((ratio / 2) ** 4))
        sizes = self.size * np.sqrt(2 * energy / energy.sum()) * np.array([[1], [0.5], [0.7]])
        phases, time = random.uniform(0, 2 * np.pi, sizes.shape), np.asarray(time)
        waves = np.zeros((3, len(time)))
        for frequency, size, phase in zip(ratio / self.period, sizes.T, phases.T, strict=True):
            turn = 2 * np.pi * frequency * time
            waves += np.outer(size * np.cos(phase), np.sin(turn)) + np.outer(size * np.sin(phase), np.cos(turn))
        waves[0] += 1.5 * self.size * np.sin(2 * np.pi * time / 110)
        return np.transpose(waves) * np.sin(np.pi / 2 * np.minimum(time / RAMP_S, 1))[:, None] ** 2


CASES = {
    "50 m, slack, mild": Case(50, 450, 438, 0.25, 8),
    "50 m, tight, rough": Case(50, 450, 444, 0.7, 10),
    "120 m, slack, mild": Case(120, 700, 664, 0.25, 8),
    "120 m, slack, rough": Case(120, 700, 664, 0.7, 10),
    "120 m, tight, rough": Case(120, 700, 678, 0.7, 10),
    "120 m, slack, storm": Case(120, 700, 664, 1.8, 13),
    "120 m, tight, storm": Case(120, 700, 674, 1.8, 13),
    "300 m, slack, mild": Case(300, 1200, 1090, 0.25, 8),
    "300 m, tight, storm": Case(300, 1200, 1130, 1.8, 13),
    "1000 m, rough": Case(1000, 2600, 2200, 0.7, 10),
}


def damage(tensions):
    """The sum of n range^3 of each column."""
    return np.array(
        [sum(count * size**3 for size, _, count, *_ in rainflow.extract_cycles(column)) for column in tensions.T]
    )


def ours(case, seconds, site):
    """Tensions [sample, arc] from `counts_from_s`, and the seconds that the line model took."""
    (one,), time = site.floater().lines, np.arange(round(seconds * RATE_HZ) + 1) / RATE_HZ
    model, places = line_model(site, one), one.fairlead + case.motion(time)
    stamps, started = records(time).time, perf_counter()
    profile = model.advance(stamps, places)
    took, tensions = perf_counter() - started, []
    arcs = case.arcs()
    for index in np.flatnonzero(time >= case.counts_from_s):
        spans = profile.spans[index, : profile.samples[index]["span_count"]]
        tensions.append(
            [tension_in(spans[at], arc) for at, arc in zip(np.searchsorted(spans["end"], arcs), arcs, strict=True)]
        )
    return np.array(tensions), took


@contextmanager
def quietly():
    """MoorDyn writes to the process's own standard output and error."""
    kept = {number: os.dup(number) for number in (1, 2)}
    with Path(os.devnull).open("w") as nothing:
        for number in kept:
            os.dup2(nothing.fileno(), number)
        try:
            yield
        finally:
            for number, copy in kept.items():
                os.dup2(copy, number)
                os.close(copy)


def moordyn_input(case, site, segments, step_s, damping):
    chain = site.line_type("chain")
    coefficients = chain.drag_normal, chain.added_mass_normal, chain.drag_axial, chain.added_mass_axial
    body = chain.volume_diameter, chain.mass_per_length, chain.axial_stiffness
    # MoorDyn takes buoyancy from the diameter, and the catalogue from the mass; they differ by 0.1%.
    return f"""--- MoorDyn ---
A synthetic line
--- LINE TYPES ---
Name Diam Mass EA BA EI Cd Ca CdAx CaAx
(-) (m) (kg/m) (N) (-) (-) (-) (-) (-) (-)
chain {" ".join(map(str, [*body, -damping, 0, *coefficients]))}
--- POINT PROPERTIES ---
ID Type X Y Z M V CdA Ca
(#) (-) (m) (m) (m) (kg) (m3) (m2) (-)
1 Fixed {case.span} 0 {-case.depth} 0 0 0 0
2 Vessel 0 0 -10 0 0 0 0
--- LINES ---
ID Type A B Length Segments Outputs
(#) (-) (#) (#) (m) (-) (-)
1 chain 1 2 {case.length} {segments} -
--- OPTIONS ---
{step_s} dtM
{case.depth} WtrDpth
9.80665 g
3e6 kBot
3e5 cBot
20 TmaxIC
1 disableOutput
1 disableOutTime
--- end ---
"""


def theirs(case, seconds, segments, courant=0.4, damping=1.0):
    """As `ours`, from MoorDyn with a step of up to `courant` times what a wave takes through a segment.

    It moves the fairlead at a steady speed between calls, which biases the force there unless each step has a call.
    """
    site, length = case.site(), case.length / segments
    chain = site.line_type("chain")
    ticks = int(np.ceil(np.sqrt(chain.axial_stiffness / chain.mass_per_length) / (courant * length * RATE_HZ)))
    coupling_hz = ticks * RATE_HZ
    places = case.motion(np.arange(round(seconds * RATE_HZ) * ticks + 1) / coupling_hz) + np.array([0, 0, -10])
    path = list(zip(places[:-1].tolist(), (np.diff(places, axis=0) * coupling_hz).tolist(), strict=True))
    nodes, shares = np.divmod(segments - case.arcs()[1:] / length, 1)
    with tempfile.TemporaryDirectory() as folder, quietly():
        Path(folder, "line.txt").write_text(moordyn_input(case, site, segments, 1.000001 / coupling_hz, damping))
        system = moordyn.Create(str(Path(folder, "line.txt")))
        moordyn.SetVerbosity(system, moordyn.LEVEL_ERR)
        moordyn.Init(system, path[0][0], [0, 0, 0])
        one, tensions, took = moordyn.GetLine(system, 1), [], 0.0
        for first in range(0, len(path), ticks):
            started = perf_counter()
            for tick in range(first, first + ticks):
                force = moordyn.Step(system, *path[tick], tick / coupling_hz, 1 / coupling_hz)
            took += perf_counter() - started
            if first + ticks >= case.counts_from_s * coupling_hz:
                ends = [
                    [np.linalg.norm(moordyn.GetLineNodeTen(one, int(node) + up)) for up in (0, 1)] for node in nodes
                ]
                tensions.append(
                    [
                        np.linalg.norm(force),
                        *(low + share * (high - low) for (low, high), share in zip(ends, shares, strict=True)),
                    ]
                )
        moordyn.Close(system)
    return np.array(tensions), took
