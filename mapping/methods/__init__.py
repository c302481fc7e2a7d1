"""The methods, found as the modules of this package that the list below names."""

from __future__ import annotations

from functools import cache
from importlib import import_module

from mapping.methods.method import Method

_IN_ORDER = ("chamber", "sheet_pile", "settling_wall", "composite", "rc")


@cache
def methods() -> dict[str, Method]:
    """By key, in the order in which they claim members."""
    modules = (import_module(f"{__name__}.{name}") for name in _IN_ORDER)
    return {module.METHOD.key: module.METHOD for module in modules}
