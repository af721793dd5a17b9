"""Reading a TOML file into a model, with errors that name the key and the fix."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from moortwin._util.files import read_text
from moortwin.errors import InputError, suggestion

Model = TypeVar("Model", bound=BaseModel)

_MOST_PROBLEMS_SHOWN = 5
_TOML_WORDS = {
    "model_type": "a table",
    "dict_type": "a table",
    "tuple_type": "a list (for a list of tables, [[double brackets]])",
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


def read_tables(path: Path | str, expected: str, start_afresh: str) -> dict[str, Any]:
    """The tables of a file. `expected` names its kind, and `start_afresh` says how to get a valid one."""
    text = read_text(Path(path), expected, exact=True)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        fix = _likely_fix(text, str(error)) or f"Fix that line. {start_afresh}"
        raise InputError(f"{path}: not valid TOML: {error}. {fix}") from None


def _likely_fix(text: str, reason: str) -> str | None:
    number = re.search(r"at line (\d+)", reason)
    line = text.split("\n")[int(number[1]) - 1].partition("#")[0] if number else ""
    return next((fix for pattern, fix in _SLIPS.items() if re.search(pattern, line[:1000])), None)


def validate(model: type[Model], content: Mapping[str, Any], source: str) -> Model:
    """A model from the tables of a file; `source` names them in errors."""
    try:
        return model.model_validate(content)
    except ValidationError as error:
        problems = [_describe(model, problem) for problem in _first_causes(error.errors())]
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


def _describe(model: type[BaseModel], problem: ErrorDetails) -> str:
    place, kind = problem["loc"], problem["type"]
    if kind == "extra_forbidden":
        text = f"unknown key. {suggestion(str(place[-1]), _keys_at(model, place[:-1]))}"
    elif place[-1:] == ("[key]",):
        place, text = place[:-1], f"unknown key. {suggestion(str(place[-2]), _keys_at(model, place[:-2]))}"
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


def _keys_at(model: type[BaseModel], place: tuple[int | str, ...]) -> list[str]:
    """The keys allowed in the table at a place in the file."""
    tables = [model]
    for part in place:
        if isinstance(part, str):
            tables = [inner for table in tables for inner in _tables_in(_value_type(table, part))]
    return [key for table in tables for key in _keys(table)]


def _tables_in(annotation: Any) -> list[Any]:
    """The models and mappings that a type stands for, through lists, unions and annotations."""
    if get_origin(annotation) is dict or (isinstance(annotation, type) and issubclass(annotation, BaseModel)):
        return [annotation]
    return [table for argument in get_args(annotation) for table in _tables_in(argument)]


def _value_type(table: Any, key: str) -> Any:
    if get_origin(table) is dict:
        return get_args(table)[1]
    return table.model_fields[key].annotation if key in table.model_fields else None


def _keys(table: Any) -> list[str]:
    if get_origin(table) is not dict:
        return list(table.model_fields)
    key_type = get_args(table)[0]
    return list(get_args(key_type)) if get_origin(key_type) is Literal else []
