"""The example floater's fairleads after the day of `moortwin simulate --hours 24 --rate 5`."""

from typing import NamedTuple

from moortwin._util.examples import example_path
from moortwin.links.life.projection import Projection
from moortwin.motion.records import YEAR_S
from moortwin.motion.synthetic import SyntheticCampaign, synthetic_records
from moortwin.site.load import validate_site
from moortwin.site_file import load_site
from moortwin.twin.engine import Twin


class FairleadFigures(NamedTuple):
    """Each of the line that fares worst, with no corrosion and no safety factor."""

    sliding_m_a_year: float
    wear_mm_in_20_years: float
    years_to_8_mm: float
    bending_years: float


def fairlead_figures(model, friction, **line_changes):
    example = load_site(example_path("site.toml"))
    content = example.model_dump(exclude_unset=True) | {"model": {"lines": model}, "wear": {"friction": friction}}
    for line in content["floaters"][0]["lines"]:
        line.update(line_changes)
    site = validate_site(content)
    twin = Twin(site)
    for block in synthetic_records(example, "a", SyntheticCampaign(24, rate_hz=5)):
        twin.advance(block)
    lines = twin.results().lines
    # The top link's lower end is a free joint, which slides a little whatever the stopper does.
    for line in lines:
        line.usage.links["slid"][0, 1] = 0.0
    futures = [Projection(site, line.usage) for line in lines]
    return FairleadFigures(
        max(line.usage.links["slid"][0, 0] * YEAR_S / line.seconds for line in lines),
        max(future.wear_depth_mm(20.0)[0] for future in futures),
        min(future.years_to_wear_allowance()[0] for future in futures),
        min(1 / line.bending.damage_per_year for line in lines),
    )
