"""Kinds of number, with bounds that catch a wrong unit and keep every result finite."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from moortwin.site.section import Number


def _check_pascals(value: float) -> float:
    if not 1e5 <= value <= 1e10:
        raise ValueError(f"found {value:g}. Give a stress in Pa, from 1e5 to 1e10: 98.1 MPa is 98.1e6")
    return value


def _check_modulus(value: float) -> float:
    if not 1e8 <= value <= 1e13:
        raise ValueError(f"found {value:g}. Give a modulus in Pa, from 1e8 to 1e13: 70 GPa is 70e9")
    return value


def _check_pair(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(f"found {value!r:.60}. Give two numbers, [least, greatest]")
    return value


def _check_order(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError(f"found {list(pair)}. Put the smaller first")
    return pair


Length = Annotated[Number, Field(ge=0.01, le=5000)]
Wavelength = Annotated[Number, Field(ge=1, le=5000)]
WaveHeight = Annotated[Number, Field(ge=0.01, le=50)]
Wall = Annotated[Number, Field(ge=1e-4, le=5)]
Mass = Annotated[Number, Field(ge=1, le=1e12)]
MassOrNone = Annotated[Number, Field(ge=0, le=1e12)]
Density = Annotated[Number, Field(ge=100, le=25000)]
SectionProperty = Annotated[Number, Field(ge=1e-8, le=1e5)]
Factor = Annotated[Number, Field(ge=0.01, le=10)]
Share = Annotated[Number, Field(ge=0, le=1)]
Stress = Annotated[Number, AfterValidator(_check_pascals)]
Modulus = Annotated[Number, AfterValidator(_check_modulus)]
_End = Annotated[Number, Field(ge=0, le=20)]
Range = Annotated[tuple[_End, _End], BeforeValidator(_check_pair), AfterValidator(_check_order)]
