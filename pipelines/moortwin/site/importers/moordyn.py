"""Turning a MoorDyn input file into a site file."""

import re
import textwrap
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit
from scipy.spatial.transform import Rotation

from moortwin.errors import InputError, suggestion
from moortwin.site.importers.moordyn_tables import MoorDynTables, TableRow, read_moordyn_tables
from moortwin.site.importers.moordyn_types import infer_line_type
from moortwin.site.load import validate_site
from moortwin.site.model import Site, raised_anchor_notes

_VESSEL = "a"
"""The id of the floater that MoorDyn's vessel points belong to."""
_ROLES = {
    "anchor": r"fix(ed)?|anch(or)?",
    "fairlead": r"ves(sel)?|coupled|cpld|fair(lead)?|(body|b|turbine|t)\d+",
    "joint": r"con(nect)?|free|point",
}
_OPTIONS = {
    "water_depth": ("wtrdpth", "depth", "waterdepth"),
    "water_density": ("wtrdnsty", "rhow", "rho"),
    "gravity": ("g", "gravity"),
}


@dataclass(frozen=True)
class ImportedSite:
    """The site, the text of its file, and what had to be inferred or left out."""

    site: Site
    text: str
    notes: list[str]


def import_moordyn(path: Path | str, depth: float | None = None) -> ImportedSite:
    """Read a MoorDyn v1 or v2 file. `depth` (m) is needed if the file does not give the water depth."""
    path = Path(path)
    tables = read_moordyn_tables(path)
    water, notes = _water(path, tables, depth)
    floaters = _floaters(tables, water["water_depth"])
    used = {segment["type"] for lines in floaters.values() for line in lines for segment in line["segments"]}
    line_types = {}
    for row in tables.types.values():
        if (name := row.cells["name"]) in used:
            line_types[name], inferred = infer_line_type(row)
            notes += [f"Line type '{name}': {note}" for note in inferred]
    notes.append(
        "The sensor is put at each floater's origin, as in OpenFAST output. For GPS records, set `sensor` to "
        "the antenna's position. Fairleads are taken as fixed stoppers, and the seabed as level and smooth."
    )
    content = {
        "site": water,
        "line_types": line_types,
        "floaters": [{"id": name, "sensor": [0.0] * 3, "lines": lines} for name, lines in floaters.items()],
    }
    site = validate_site(content, str(path))
    notes += raised_anchor_notes(site)
    return ImportedSite(site, _site_text(path, content, notes), notes)


def _water(path: Path, tables: MoorDynTables, depth: float | None) -> tuple[dict[str, Any], list[str]]:
    water: dict[str, Any] = {"name": path.stem}
    for key, spellings in _OPTIONS.items():
        for row in (tables.options[word] for word in spellings if word in tables.options):
            if row.cells["value"].strip('"').lower() != "default":
                water[key] = row.number("value")
    notes = []
    if depth is not None:
        if (in_file := water.get("water_depth", 0)) not in (0, depth):
            notes.append(f"Took the depth of {depth:g} m that was given, not the file's WtrDpth of {in_file:g}.")
        water["water_depth"] = depth
    if not water.get("water_depth", 0) > 0:
        raise InputError(f"{path}: the water depth is needed. Give it with --depth, in metres above zero.")
    if "seafloorfile" in tables.options:
        notes.append("The seafloor file is not read. Give each line a seabed_slope instead.")
    return water, notes


def _role(point: TableRow) -> str:
    attachment = point.cells["attachment"].lower()
    for role, pattern in _ROLES.items():
        if re.fullmatch(pattern, attachment):
            return role
    raise InputError(
        f"{point.place}: unknown point attachment '{point.cells['attachment']}'. "
        "Use Fixed, Vessel, Coupled, Free, Connect or BodyN."
    )


def _floaters(tables: MoorDynTables, depth: float) -> dict[str, list[dict[str, Any]]]:
    """Follow each line from its fairlead, through any joints, to its anchor."""
    lines_at: dict[str, list[TableRow]] = defaultdict(list)
    for row in tables.lines.values():
        for end in (row.cells["end_a"], row.cells["end_b"]):
            if end.lower() not in tables.points:
                raise InputError(
                    f"{row.place}: '{end}' is not in the points table. Attach each end to a point; "
                    "rods cannot be imported."
                )
            lines_at[end.lower()].append(row)

    floaters: dict[str, list[dict[str, Any]]] = defaultdict(list)
    unvisited = {row.place for row in tables.lines.values()}
    for row in tables.lines.values():
        for fairlead in (tables.points[row.cells[end].lower()] for end in ("end_a", "end_b")):
            if _role(fairlead) == "fairlead":
                segments, anchor = _follow(tables, lines_at, fairlead, row, unvisited)
                floater, ends = _ends(tables, fairlead, anchor, depth)
                floaters[floater].append({"id": row.cells["name"], **ends, "segments": segments})
    if unvisited:
        raise InputError(
            f"{min(unvisited)}: this line leads to no floater. Mark its upper point as Vessel, or remove it."
        )
    if len(floaters) == 1:
        return {_VESSEL: next(iter(floaters.values()))}
    return floaters


def _follow(
    tables: MoorDynTables, lines_at: dict[str, list[TableRow]], point: TableRow, row: TableRow, unvisited: set[str]
) -> tuple[list[dict[str, Any]], TableRow]:
    segments: list[dict[str, Any]] = []
    while True:
        unvisited.discard(row.place)
        type_name = row.cells["type"]
        if type_name.lower() not in tables.types:
            known = (other.cells["name"] for other in tables.types.values())
            raise InputError(f"{row.place}: unknown line type '{type_name}'. {suggestion(type_name, known)}")
        segments.append({"type": tables.types[type_name.lower()].cells["name"], "length": row.number("length")})
        far_end = "end_b" if tables.points[row.cells["end_a"].lower()] is point else "end_a"
        point = tables.points[row.cells[far_end].lower()]
        if _role(point) == "anchor":
            return segments, point
        onward = [other for other in lines_at[point.cells["name"].lower()] if other is not row]
        if _role(point) == "fairlead" or len(onward) != 1:
            raise InputError(
                f"{point.place}: the line from the floater does not run on to one anchor here. Bridles, "
                "branches, free ends and shared lines cannot be modelled: give each line one fairlead "
                "and one anchor."
            )
        if any(point.number(force) for force in ("fx", "fy", "fz") if force in point.cells):
            raise InputError(f"{point.place}: a force on a point cannot be imported. Use its mass or volume.")
        for key in ("mass", "volume"):
            if point.number(key):
                segments[-1][f"point_{key}"] = point.number(key)
        row = onward[0]


def _ends(tables: MoorDynTables, fairlead: TableRow, anchor: TableRow, depth: float) -> tuple[str, dict[str, Any]]:
    """The floater that a line belongs to, and the line's ends in that floater's frame."""
    top = np.array([fairlead.number(axis) for axis in "xyz"])
    on_the_bed = anchor.cells["z"].lower() in ("seabed", "depth")
    bottom = np.array([anchor.number("x"), anchor.number("y"), -depth if on_the_bed else anchor.number("z")])
    floater = _VESSEL
    if carrier := re.fullmatch(r"(b|t)[a-z]*(\d+)", fairlead.cells["attachment"].lower()):
        if carrier[1] == "t" or carrier[2] not in tables.bodies:
            raise InputError(
                f"{fairlead.place}: the position of '{fairlead.cells['attachment']}' is not in this file. "
                "Add it to a BODIES table, or mark the point as Vessel."
            )
        body = tables.bodies[carrier[2]]
        floater = f"body{carrier[2]}"
        turn = Rotation.from_euler("xyz", [body.number(key) for key in ("roll", "pitch", "yaw")], degrees=True)
        top = turn.apply(top) + np.array([0.0, 0.0, body.number("z")])
        bottom -= np.array([body.number("x"), body.number("y"), 0.0])
    return floater, {"fairlead": top.round(9).tolist(), "anchor": bottom.round(9).tolist()}


def _site_text(path: Path, content: dict[str, Any], notes: list[str]) -> str:
    document = tomlkit.document()
    for note in (f"Imported from {path.name!r}.", *notes):
        for text in textwrap.wrap(note, 108, subsequent_indent="  "):
            document.add(tomlkit.comment(text))
    document.add(tomlkit.nl())
    document.update(content)
    for floater in document["floaters"]:
        for line in floater["lines"]:
            segments = tomlkit.array()
            segments.extend(line.pop("segments").unwrap())
            line["segments"] = segments.multiline(len(segments) > 1)
    return tomlkit.dumps(document)
