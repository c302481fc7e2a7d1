"""The methods, found as the modules of this package that the list below names."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from importlib.util import find_spec

from mapping.method import Method

_IN_ORDER = ("chamber", "sheet_pile", "settling_wall", "composite", "rc")


@cache
def methods() -> dict[str, Method]:
    """By key, in the order in which they claim members."""
    modules = (import_module(f"mapping.{name}") for name in _IN_ORDER if find_spec(f"mapping.{name}"))
    return {module.METHOD.key: module.METHOD for module in modules if hasattr(module, "METHOD")}
