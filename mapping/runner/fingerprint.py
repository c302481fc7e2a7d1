"""A fingerprint of plain data, which is equal for equal designs.

The data is walked to its leaves, so a field that is added later counts with no change here. Only a dataclass field
with `compare=False` is left out.

- Floats and arrays count to five decimals, which is 0.01 mm. So a design's data holds sizes, and not small derived
  numbers such as a second moment of area.
- A `Solid` counts as its corners in the member's own axes, and a `Frame` as the way that it leans. Where the member
  stands, and how it is turned in plan, do not count.
- A job table counts as the keys that were given, since a report tells a given value from a default.
- Anything else counts by its own equality. An object with none equals only itself, so it is never shared wrongly.

For speed, like things are walked together: the diameters of all the bars, then all their points, and so on.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel

from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.tolerances import COORDINATE_DECIMALS, OFF_ROUND_NUMBERS

_FLOATS = {float, np.float64}
_EXACT = {str, int, bool, type(None)}
_shape_of = attrgetter("shape")


class Fingerprint(NamedTuple):
    exact: tuple[Hashable, ...]
    numbers: bytes


def fingerprint(data: object, frame: Frame | None = None) -> Fingerprint:
    """`frame` is the member's own axes. Without it, solids count where they stand in the world."""
    walk = _Walk(frame)
    walk.add((data,))
    numbers = np.concatenate([walk.floats, *walk.arrays], axis=None)
    rounded = (numbers + OFF_ROUND_NUMBERS).round(COORDINATE_DECIMALS) + 0.0  # adding zero turns -0.0 into 0.0
    return Fingerprint(tuple(walk.exact), rounded.tobytes())


@cache
def _compared_fields(kind: type) -> tuple[attrgetter[Any], ...] | None:
    """What reads each field that counts; None if this is not a dataclass."""
    if not is_dataclass(kind):
        return None
    return tuple(attrgetter(field.name) for field in fields(kind) if field.compare)


class _Walk:
    """Gathers the numbers to be rounded, and apart from them all that must be equal exactly, with the data's form."""

    def __init__(self, frame: Frame | None) -> None:
        self._frame = frame
        self.exact: list[Hashable] = []
        self.floats: list[float] = []
        self.arrays: list[Array] = []

    def add(self, values: Sequence[Any]) -> None:
        kinds = set(map(type, values))
        if kinds <= _EXACT:
            self.exact.append(tuple(values))
        elif kinds <= _FLOATS:
            self.exact.append(float)
            self.floats += values
        elif len(kinds) == 1:
            self._add_alike(kinds.pop(), values)
        else:
            order = tuple(map(type, values))
            self.exact.append(order)
            for kind in dict.fromkeys(order):
                self.add([value for value in values if type(value) is kind])

    def _add_alike(self, kind: type, values: Sequence[Any]) -> None:
        if kind is tuple or kind is list:
            self.exact += (tuple, tuple(map(len, values)))
            self.add(list(chain.from_iterable(values)))
        elif kind is dict:
            self.exact += (dict, tuple(map(tuple, values)))
            self.add(list(chain.from_iterable(map(dict.values, values))))
        elif kind is np.ndarray:
            self.exact += (kind, tuple(map(_shape_of, values)))
            self.arrays += values
        elif kind is Frame:
            self.add([frame.axes[:, 2] for frame in values])
        elif (readers := _compared_fields(kind)) is not None:
            self._add_fields(kind, readers, values)
        elif issubclass(kind, Solid):
            self.add([self._corners(solid) for solid in values])
            self.add([solid.volume for solid in values])
        elif issubclass(kind, BaseModel):
            self.exact.append(kind)
            self.add([_given_keys(table) for table in values])
        else:
            self.exact.append(tuple(values))

    def _add_fields(self, kind: type, readers: Sequence[attrgetter[Any]], values: Sequence[Any]) -> None:
        self.exact.append(kind)
        for read in readers:
            self.add(list(map(read, values)))

    def _corners(self, solid: Solid) -> Array:
        return self._frame.to_local(solid.vertices) if self._frame else solid.vertices


def _given_keys(table: BaseModel) -> dict[str, object]:
    return {key: getattr(table, key) for key in sorted(table.model_fields_set)}
