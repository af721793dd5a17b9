"""Telling from a MoorDyn line type what the line is made of, which the format does not record."""

import math
import re
from typing import Any

from moortwin.errors import InputError
from moortwin.site.catalogue import CHAIN_KINDS, GRADES
from moortwin.site.importers.moordyn_tables import TableRow

_HEAVIEST_ROPE = 2500.0
"""kg/m3 on the volume diameter. Fibres stay under 1,500; sheathed wire is over 4,000."""
_STIFFEST_CHAIN = 1.2e7
"""Axial stiffness over mass per length, N m/kg. Chain has about 4.5e6 and wire about 2e7."""
_NAME_HINTS = {
    "studlink": r"stud.?link|studded",
    "studless": r"stud.?less",
    "chain": r"chain",
    "wire": r"wire|strand",
    "rope": r"poly|nylon|hmpe|dyneema|aramid|fib(re|er)",
}


def infer_line_type(row: TableRow) -> tuple[dict[str, Any], list[str]]:
    """A `[line_types]` table for a MoorDyn type, and sentences that say what was inferred."""
    name = row.cells["name"]
    notes = []
    if "|" in row.cells["stiffness"]:
        row = TableRow(row.place, row.cells | {"stiffness": row.cells["stiffness"].split("|")[0]})
        notes.append("Took the static stiffness; the dynamic one, which raises tension ranges, is not used.")
    diameter, mass, stiffness = (row.number(column) for column in ("diameter", "mass", "stiffness"))
    if min(diameter, mass, stiffness) <= 0:
        raise InputError(f"{row.place}: diameter, mass and stiffness must all be above zero. Correct them.")

    table: dict[str, Any] = {"kind": _kind(name, diameter, mass, stiffness)}
    if table["kind"] in CHAIN_KINDS:
        bar = math.sqrt(mass / CHAIN_KINDS[table["kind"]].mass)
        grade = next((grade for grade in GRADES if re.search(rf"{grade}(?![A-Z\d])", name.upper())), None)
        table |= {"diameter_mm": round(bar * 1e3, 1), "grade": grade or "R3"}
        notes.append(
            f"Inferred {table['diameter_mm']:g} mm {table['kind']} chain from its mass of {mass:g} kg/m, and "
            f"{'read' if grade else 'assumed'} grade {table['grade']}. Correct these if they are wrong: "
            "damage goes with the sixth power of the diameter."
        )
        if abs(diameter / bar / CHAIN_KINDS[table["kind"]].volume_diameter - 1) > 0.1:
            seems = "seems to be the bar's diameter" if abs(diameter / bar - 1) < 0.15 else "is unusual"
            notes.append(
                f"Diam = {diameter:g} m {seems}: such chain displaces about {1.8 * bar:.3f} m. "
                "Buoyancy follows Diam as given, as it does in MoorDyn."
            )
    else:
        detail = "construction" if table["kind"] == "wire" else "material"
        notes.append(
            f"Inferred {table['kind']}. To assess its strength and fatigue, give its breaking_load and {detail}."
        )
    table |= {"mass_per_length": mass, "axial_stiffness": stiffness, "volume_diameter": diameter}
    for key in ("drag_normal", "drag_axial", "added_mass_normal", "added_mass_axial"):
        table[key] = row.number(key)
    return table, notes


def _kind(name: str, diameter: float, mass: float, stiffness: float) -> str:
    hint = next((kind for kind, pattern in _NAME_HINTS.items() if re.search(pattern, name.lower())), None)
    if hint is None:
        if mass / (math.pi * diameter**2 / 4) < _HEAVIEST_ROPE:
            return "rope"
        if stiffness / mass > _STIFFEST_CHAIN:
            return "wire"
    elif hint != "chain":
        return hint
    # Both kinds are the same steel, so only catalogue stiffness tells them apart. Studless fatigues sooner.
    studlink = CHAIN_KINDS["studlink"]
    return "studlink" if abs(stiffness / mass / (studlink.stiffness / studlink.mass) - 1) < 0.01 else "studless"
