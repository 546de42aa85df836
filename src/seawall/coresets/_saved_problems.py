"""Writes a problem into a saved state, and reads one back without running a stranger's code."""

import importlib
import inspect
from typing import Any

import numpy as np

from seawall.core._errors import FormatError, InputError, type_name
from seawall.core._fields import Fields, require
from seawall.coresets._problem import KNOWN, Problem, saved_name


def problem_state(problem: Problem) -> dict[str, Any]:
    settings = {name: _tagged(name, value) for name, value in vars(problem).items()}
    return {"name": saved_name(type(problem)), "settings": settings}


def restored_problem(fields: Fields) -> Problem:
    importlib.import_module("seawall.problems")
    name = fields.text("name")
    if name not in KNOWN or inspect.isabstract(KNOWN[name]):
        advice = "define or import that class first" if "." in name else "it needs a newer seawall"
        raise FormatError(f"the saved coreset is for the problem {name[:80]!r}; {advice}")
    settings = {key: _untagged(value) for key, value in fields.part("settings").mapping.items()}
    if "." not in name:
        return KNOWN[name](**settings)
    problem: Problem = object.__new__(KNOWN[name])
    vars(problem).update(settings)
    return problem


def _tagged(name: str, value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        return {"array": _tagged(name, value.tolist())}
    if isinstance(value, float) and not np.isfinite(value):
        return {"float": str(value)}
    if isinstance(value, list | tuple):
        members = [_tagged(name, member) for member in value]
        return members if isinstance(value, list) else {"tuple": members}
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(
        f"the problem's setting {name!r} is a {type_name(value)}, which cannot be saved"
    )


def _untagged(value: Any) -> Any:
    match value:
        case {"array": members}:
            return np.array(_untagged(members))
        case {"float": str(written)}:
            return float(written)
        case {"tuple": list(members)}:
            return tuple(map(_untagged, members))
        case list():
            return list(map(_untagged, value))
    require(value is None or isinstance(value, str | int | float), "a setting is malformed")
    return value
