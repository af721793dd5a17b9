"""Settings that differ between deployments of one site file."""

from pathlib import Path

from moortwin.lines.at_rest import load_sound_site
from moortwin.site.load import validate_site
from moortwin.site.model import Site
from moortwin_services.environment import variable

_SECTIONS = ("kafka", "influx", "service")


def load_live_site(path: Path) -> Site:
    """A site, in which MOORTWIN_SECTION_KEY replaces any key of [kafka], [influx] and [service]."""
    site = load_sound_site(path)
    content, names = site.model_dump(exclude_unset=True), []
    for section in _SECTIONS:
        for key in type(getattr(site, section)).model_fields:
            if (value := variable(f"{section}_{key}".upper())) is not None:
                is_number = isinstance(getattr(getattr(site, section), key), int | float)
                content.setdefault(section, {})[key] = _number(value) if is_number else value
                names.append(f"MOORTWIN_{section}_{key}".upper())
    return validate_site(content, f"{path} with {', '.join(names)}") if names else site


def _number(text: str) -> float | str:
    """What is no number is left for the site's validation to name."""
    try:
        return float(text)
    except ValueError:
        return text
