"""The job's keys for a member whose elements the `[[member]]` entries treat differently.

A key that is given for any element holds for the whole member. Where several values are given, the most cautious is
taken. A key that can only help has to be given for every element.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

_FOR_ALL = {"rebar", "stirrup_rebar", "precast", "anchored_ends", "anchorage_diameters", "lap_factor", "load_on_top"}
_FOR_ALL |= {"supports_m", "supports_y_m", "restraints_m", "restraints_y_m", "restraints_z_m"}
_GREATER_IS_CAUTIOUS = (
    "effective_length",
    "min_",
    "anchorage_",
    "lap_factor",
    "determinate",
    "plain_bar",
    "bar_centre",
    "deflection",
)
_LESS_IS_CAUTIOUS = ("max_", "crack_limit", "gamma_b3", "rebar", "stirrup_rebar", "precast", "anchored_ends")
_MILDEST_FIRST = {"exposure": ("dry", "humid", "outdoors", "soil"), "humidity": ("high", "normal", "low")}


def cautious_keys(given: Sequence[Mapping[str, Any]], weakest: Mapping[str, Any]) -> dict[str, Any]:
    """`given` has the keys of each element. The class of concrete is that of the `weakest` element, if it has one."""
    keys: dict[str, Any] = {}
    for own in given:
        keys |= own
    for key in list(keys):
        values = [own[key] for own in given if own.get(key) is not None]
        if key == "concrete" or not values or (key in _FOR_ALL and len(values) < len(given)):
            del keys[key]
        elif key in _MILDEST_FIRST:
            keys[key] = max(values, key=_MILDEST_FIRST[key].index)
        elif key.startswith(_GREATER_IS_CAUTIOUS):
            keys[key] = max(values)
        elif key.startswith(_LESS_IS_CAUTIOUS):
            keys[key] = min(values)
    if "concrete" in weakest:
        keys["concrete"] = weakest["concrete"]
    return keys
