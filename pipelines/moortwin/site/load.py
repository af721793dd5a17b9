"""Loading a site file, with errors that name the key and the mend."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from moortwin.errors import InputError, suggestion
from moortwin.files import read_text
from moortwin.site.model import Site
from moortwin.site.sensors import Quantity

_MOST_PROBLEMS_SHOWN = 5
_TOML_WORDS = {
    "model_type": "a table",
    "dict_type": "a table",
    "tuple_type": "a list (for floaters and lines, [[double brackets]])",
    "float_type": "a number, with no quotes or unit",
    "int_type": "a whole number",
}
_SLIPS = {
    "[\u2018-\u201f]": "That line has a word processor's curly quotes. Use straight ones.",
    "[\u00a0\u202f\u3000\u200b\ufeff]": "That line has a no-break, wide or invisible space. Type plain ones.",
    "[\u2212\u2013\u2014\uff01-\uff5e]": "That line has a dash or a full-width sign. Type it as plain ASCII.",
    r"= *-?\d+,\d": "Write numbers with a decimal point, and no mark between thousands.",
    r"= *-?[\d.]+ *[A-Za-z°]+ *(,|}|$)": "Leave the unit out: lengths are in m unless the key says otherwise.",
    r"= *[A-Za-z][^\"']*$": "Put text in double quotes, and write true and false in lower case.",
}
_START_AFRESH = "Mend that line. To start a site file, use `moortwin init`, or `moortwin import` on a MoorDyn file."


def load_site(path: Path | str) -> Site:
    """Read and validate a site file."""
    text = read_text(Path(path), "a site file", exact=True)
    try:
        content = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}. {_mend(text, str(error))}") from None
    return validate_site(content, str(path))


def _mend(text: str, reason: str) -> str:
    number = re.search(r"at line (\d+)", reason)
    line = text.split("\n")[int(number[1]) - 1].partition("#")[0] if number else ""
    return next((mend for pattern, mend in _SLIPS.items() if re.search(pattern, line[:1000])), _START_AFRESH)


def validate_site(content: Mapping[str, Any], source: str = "site") -> Site:
    """A site from the tables of a site file; `source` names them in errors."""
    try:
        return Site.model_validate(content)
    except ValidationError as error:
        problems = [_describe(problem) for problem in _first_causes(error.errors())]
    if len(problems) > _MOST_PROBLEMS_SHOWN:
        problems[_MOST_PROBLEMS_SHOWN:] = [f"... and {len(problems) - _MOST_PROBLEMS_SHOWN} more."]
    raise InputError(f"{source}: " + "\n  ".join(problems))


def _first_causes(problems: list[ErrorDetails]) -> Iterator[ErrorDetails]:
    """Leave out what merely follows: the key that a mistyped one left missing, the list that it emptied."""
    mistyped = {problem["loc"][:-1] for problem in problems if problem["type"] == "extra_forbidden"}
    for problem in problems:
        place = problem["loc"]
        if problem["type"] == "missing" and place[:-1] in mistyped:
            continue
        if problem["type"] == "too_short" and problem["input"]:
            continue
        yield problem


def _describe(problem: ErrorDetails) -> str:
    place, kind = problem["loc"], problem["type"]
    if kind == "extra_forbidden":
        text = f"unknown key. {suggestion(str(place[-1]), _keys_at(place[:-1]))}"
    elif place[-1:] == ("[key]",):
        place, text = place[:-1], f"unknown key. {suggestion(str(place[-2]), get_args(Quantity))}"
    elif kind == "missing":
        text = "missing. Add it."
    elif kind == "value_error":
        text = problem["msg"].removeprefix("Value error, ")
    elif kind == "too_short":
        text = "empty. Add at least one."
    else:
        wanted = f"It should be {_TOML_WORDS[kind]}" if kind in _TOML_WORDS else problem["msg"]
        text = f"found {problem['input']!r:.60}. {wanted.replace('Input should', 'It should')}"
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
    return (f"{key}: " if key else "") + (text if text.endswith((".", "?")) else f"{text}.")


def _keys_at(place: tuple[int | str, ...]) -> list[str]:
    """The keys allowed in the table at a place in the file."""
    section: type[BaseModel] = Site
    is_type_name = False
    for part in place:
        if isinstance(part, str) and not is_type_name:
            annotation = section.model_fields[part].annotation
            section = next(
                option
                for option in (annotation, *get_args(annotation))
                if isinstance(option, type) and issubclass(option, BaseModel)
            )
        is_type_name = part == "line_types" and not is_type_name
    return list(section.model_fields)
