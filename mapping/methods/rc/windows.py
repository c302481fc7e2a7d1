"""What is measured of a wall or slab in one direction, in windows one strip wide."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geometry.rebar import mat
from geometry.solids.boxes import Index
from geometry.solids.frame import Array


@dataclass(frozen=True, slots=True)
class StripWindows:
    """Each field has a row for each window. `where` is its (x, y) in the strips' axes.

    The last four have a column for each face, -z and then +z: the steel per metre that is `developed`, its `cover` to
    the bars' centres, its greatest `diameter`, and the `whole` steel per metre, anchored or not.
    """

    where: Array
    thickness: Array
    developed: Array
    cover: Array
    diameter: Array
    whole: Array

    def __len__(self) -> int:
        return len(self.thickness)

    def __getitem__(self, rows: Index | slice) -> StripWindows:
        return StripWindows(
            where=self.where[rows],
            thickness=self.thickness[rows],
            developed=self.developed[rows],
            cover=self.cover[rows],
            diameter=self.diameter[rows],
            whole=self.whole[rows],
        )

    @staticmethod
    def joined(parts: Sequence[StripWindows]) -> StripWindows:
        return StripWindows(
            where=np.concatenate([part.where for part in parts]),
            thickness=np.concatenate([part.thickness for part in parts]),
            developed=np.concatenate([part.developed for part in parts]),
            cover=np.concatenate([part.cover for part in parts]),
            diameter=np.concatenate([part.diameter for part in parts]),
            whole=np.concatenate([part.whole for part in parts]),
        )

    def weakest(self, most: int) -> StripWindows:
        """The windows that could govern a check.

        A window is left out if another is at least as bad in every way: no thicker, with no more steel, and with bars
        that lie no shallower and are no thinner. If more than `most` remain, like ones merge into their worst values.
        """
        if len(self) == 1:
            return self
        less_is_worse = np.column_stack([self.thickness, self.developed, -self.cover, -self.diameter])
        rows, values = mat.weakest(less_is_worse, most)
        developed, minus_cover, minus_diameter = np.hsplit(values[:, 1:], 3)
        return StripWindows(
            where=self.where[rows],
            thickness=values[:, 0],
            developed=developed,
            cover=-minus_cover,
            diameter=-minus_diameter,
            whole=self.whole[rows],
        )
