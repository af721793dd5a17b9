"""The page templates, and how numbers are set in them."""

import math

import jinja2
from markupsafe import Markup


def templates() -> jinja2.Environment:
    """The package's templates, which escape whatever they are given."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("moortwin.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["figure"] = figure
    return environment


def figure(value: float | None) -> str:
    """Three significant figures, with a power of ten where the number is very small or very large."""
    if value is None or math.isnan(value):
        return "\N{EN DASH}"
    if value < 0:
        return Markup("&minus;{}").format(figure(-value))
    if value == 0 or math.isinf(value):
        return "\N{INFINITY}" if value else "0"
    if 1e-3 <= value < 1e7:
        return f"{value:,.{max(2 - math.floor(math.log10(value)), 0)}f}"
    digits, power = f"{value:.2e}".split("e")
    exponent = str(int(power)).replace("-", "\N{MINUS SIGN}")
    return Markup("{}&#8201;&times;&#8201;10<sup>{}</sup>").format(digits, exponent)
