"""The methods, found as the modules of this package that the list below names."""

from __future__ import annotations

from functools import cache
from importlib import import_module

from calc.core import Calculation, Text
from mapping.methods.method import Method

_IN_ORDER = ("chamber", "sheet_pile", "settling_wall", "composite", "rc")


@cache
def methods() -> dict[str, Method]:
    """By key, in the order in which they claim members."""
    modules = (import_module(f"{__name__}.{name}") for name in _IN_ORDER)
    return {module.METHOD.key: module.METHOD for module in modules}


def left_out(key: str, calculation: Calculation) -> tuple[Text, ...]:
    """What a pass of this calculation, by the method with this key, does not cover."""
    if calculation.left_out is not None:
        return calculation.left_out
    method = methods().get(key)
    return method.left_out if method else ()
