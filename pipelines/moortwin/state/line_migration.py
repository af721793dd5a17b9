"""The lines' part of bringing format 4 up to format 5, which counts bending anew and knows of parted lines."""

import re

import numpy as np

from moortwin._numba.compiled import compiled
from moortwin._util.arrays import Floats, Table, with_more_fields
from moortwin._util.stateful import State, arrays_of, from_arrays, under_prefix, with_prefix
from moortwin.lines.profile import Regime
from moortwin.links import rainflow
from moortwin.links.bending import SPOTS_PER_LINK, bent_links
from moortwin.links.fairlead import held_joints
from moortwin.links.fatigue import FatigueLaw, damage_with, fatigue_law
from moortwin.links.parts.spectra import EndSpectra
from moortwin.links.segment_state import Faces
from moortwin.motion.records import NANOSECONDS, NO_TIME, YEAR_S
from moortwin.site.maintenance import Maintenance
from moortwin.site.model import Line, Site


def lines_since_format_4(saved: State, fresh: State, site: Site | None) -> State:
    """What to replace in a floater's state. Without its `site`, the first estimate of bending cannot be taken over."""
    changes: State = {}
    for key in saved:
        if key.endswith(".with_bending"):
            changes[key.replace("with_bending", "whole_bending")] = np.zeros_like(saved[key])
        elif found := re.fullmatch(r"line(\d+)\.totals", key):
            changes |= with_prefix(f"line{found[1]}", _line(saved, fresh, site, int(found[1])))
    return changes


def _line(saved: State, fresh: State, site: Site | None, number: int) -> State:
    own = under_prefix(f"line{number}", saved)
    totals = with_more_fields(own["totals"], fresh[f"line{number}.totals"])
    totals["upgraded_at"] = totals["assessed"].sum()
    totals["shapeless"] = totals["regimes"][:, Regime.UNREACHABLE :].sum()
    totals["is_parted"] = saved["monitor.failure.suspected"][number]
    log = saved["monitor.alarm_line_failure.log"]
    raised = log["time"][(log["channel"] == number) & (log["level"] > 0)]
    changes = {"totals": totals}
    if site:
        floater = site.floaters[0]
        done = site.maintenance_of(floater, floater.lines[number])[: len(own.get("logbook.after_sample", ()))]
        raised = raised[raised > max((event.time for event in done if event.action == "replace"), default=NO_TIME)]
        changes |= _bending(site, site.stages(floater, floater.lines[number])[len(done)], own)
        installed = min(int(own["first_time"][0]), site.in_service_by(floater))
        changes |= _parts(site, floater.lines[number], done, installed, own)
    totals["suspected_at"] = raised.max(initial=NO_TIME)
    return changes


def _parts(site: Site, line: Line, done: list[Maintenance], installed: int, own: State) -> State:
    """Wire, rope and connectors were not counted. Their rates from now on stand for all their years in service."""
    if "parts.ends" not in own:
        return {}
    ends = own["parts.ends"].copy()
    for end, (segment, _) in zip(ends, EndSpectra(site, line).places, strict=True):
        fitted = max((event.time for event in done if event.replaces(segment)), default=installed)
        end["since"] = (fitted - installed) / (NANOSECONDS * YEAR_S)
    return {"parts.ends": ends}


def _bending(site: Site, line: Line, own: State) -> State:
    """What the first estimate had counted on each link's two faces is kept, and the hot spots start from it."""
    if not (chain := site.chain(line.segments[0].type)):
        return {}
    links = site.link_count(line, 1)
    bent = bent_links(site.bending, held_joints(line, chain.pitch, links), links)
    damage = own["segment0.faces.damage"].copy()
    inherited = np.zeros(bent)
    if site.bending.enabled:
        cycles = rainflow.pending_cycles(from_arrays(rainflow.Counter, under_prefix("segment0.face_counter", own)))
        add_face_damage(fatigue_law(site.fatigue, chain), damage, cycles, own["segment0.joints.volume"])
        inherited = damage.reshape(-1, 2).max(axis=1)
    faces = arrays_of(Faces(inherited, np.zeros(SPOTS_PER_LINK * bent)))
    counter = arrays_of(rainflow.new_counter(SPOTS_PER_LINK * bent))
    return with_prefix("segment0.faces", faces) | with_prefix("segment0.face_counter", counter)


@compiled
def add_face_damage(law: FatigueLaw, sums: Floats, cycles: Table, volumes: Floats) -> None:
    """Add hot-spot damage for cycles whose channels are the two faces of each link in turn."""
    for position in range(len(cycles)):
        face = cycles[position]["channel"]
        sums[face] = damage_with(law, sums[face], cycles[position : position + 1], volumes, face // 2)
