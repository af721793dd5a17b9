"""Properties of offshore mooring chain, and the fatigue curves that standards give for it.

The standards' own tables were not consulted, so each constant carries how sure it is. *Seen*: found in a
vendor's or an established library's material, or in two sources. *Second-hand*: from one transcription.
A site file can override every one. No compliance with any standard is claimed.
"""

from dataclasses import dataclass
from typing import Literal

Grade = Literal["ORQ", "R3", "R3S", "R4", "R4S", "R5"]
Construction = Literal["six-strand", "stranded", "spiral-strand", "spiral"]
Environment = Literal["free-corrosion", "cathodic-protection", "air"]

PITCH_IN_DIAMETERS = 4.0
BUOYANT_SHARE = 0.13
"""The share of a chain's weight that seawater carries (seen)."""
SEAWATER_DENSITY = 1025.0
"""kg/m3, at which `BUOYANT_SHARE` holds."""


@dataclass(frozen=True)
class ChainKind:
    """Coefficients on the bar diameter d in metres. All seen."""

    mass: float  # kg/m = mass d^2
    stiffness: float  # N = stiffness d^2
    volume_diameter: float  # m = volume_diameter d
    drag_normal: float
    drag_axial: float
    sn_constant: float  # DNV-OS-E301: N = sn_constant S^-3, S the nominal stress range in MPa
    tn_constant: float  # API RP 2SK: N = tn_constant R^-3, R the tension range over the reference load
    slope: float = 3.0
    added_mass_normal: float = 1.0
    added_mass_axial: float = 0.5


CHAIN_KINDS = {
    "studless": ChainKind(19_900.0, 8.54e10, 1.80, 1.333, 0.639, 6.0e10, 316.0),
    "studlink": ChainKind(21_900.0, 1.01e11, 1.89, 1.376, 0.741, 1.2e11, 1000.0),
}

GRADES: dict[Grade, tuple[float, str]] = {
    "ORQ": (0.0211, "seen"),
    "R3": (0.0223, "seen"),
    "R3S": (0.0249, "seen"),
    "R4": (0.0274, "seen"),
    "R4S": (0.0304, "second-hand"),
    "R5": (0.0320, "second-hand"),
}
"""The coefficient of `breaking_load`, and how sure it is."""

B1_SOURCE = "DNV-RP-C203 (2016) B1"
_B1_BEYOND_KNEE = {"log_a_beyond": 17.146, "slope_beyond": 5.0}
B1_CURVES: dict[Environment, dict[str, float]] = {
    "free-corrosion": {"log_a": 12.436, "slope": 3.0},
    "cathodic-protection": {"log_a": 14.917, "slope": 4.0, "knee_cycles": 1e6, **_B1_BEYOND_KNEE},
    "air": {"log_a": 15.117, "slope": 4.0, "knee_cycles": 1e7, **_B1_BEYOND_KNEE},
}
"""log10 N = log_a - slope log10 S, S in MPa. All seen."""


@dataclass(frozen=True)
class WireCurves:
    """API RP 2SK's N = 10^(tn_log - tn_log_fall Lm) R^-tn_slope, and DNV-OS-E301's N = sn_constant S^-sn_slope.

    R and Lm are the range and the mean of tension over the breaking load. S is in MPa on pi d^2 / 4. All seen.
    """

    name: str
    tn_log: float
    tn_log_fall: float
    tn_slope: float
    sn_constant: float
    sn_slope: float


_SIX_STRAND = WireCurves("six-strand wire", 3.20, 2.79, 4.09, 3.4e14, 4.0)
_SPIRAL_STRAND = WireCurves("spiral strand", 3.25, 3.43, 5.05, 1.7e17, 4.8)
WIRE_CURVES: dict[Construction, WireCurves] = {
    "six-strand": _SIX_STRAND,
    "stranded": _SIX_STRAND,
    "spiral-strand": _SPIRAL_STRAND,
    "spiral": _SPIRAL_STRAND,
}
POLYESTER_CURVE = (0.259, 13.46)
"""DNVGL-OS-E301 (2018): N = 0.259 R^-13.46, R the tension range over the breaking load (second-hand)."""
POLYESTER_SAFETY_FACTOR = 60.0
"""Unverified."""
CONNECTOR_CURVE = (178.0, 3.0)
"""API RP 2SK, for Kenter and Baldt links: N = 178 R^-3, R on ORQ chain (seen; one source has the slope 3.36)."""


def breaking_load(diameter_mm: float, grade: Grade) -> float:
    """Minimum breaking load of new chain in N. The formula is made for bars of up to about 200 mm."""
    return 1e3 * GRADES[grade][0] * diameter_mm**2 * (44.0 - 0.08 * diameter_mm)
