"""The parts that the sheet-pile samples are made of."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from samples.builder import Builder, Circle, Pipe, Rectangle

STEEL = "Сталь 09Г2С-12"
CONCRETE = "Бетон B25"
SAND_CEMENT = "Песчано-цементная смесь 5:1"


def add_pile(model: Builder, at: ArrayLike, pipe: Pipe, toe: float, top: float, tag: str) -> str:
    x, y = np.asarray(at, dtype=float)
    return model.prism("IfcPile", pipe, (x, y, toe), (x, y, top), name=pipe.name, tag=tag, material=STEEL)


def add_infill(model: Builder, at: ArrayLike, pipe: Pipe, bottom: float, top: float, material: str) -> str:
    x, y = np.asarray(at, dtype=float)
    core = Circle(pipe.diameter - 2 * pipe.wall)
    return model.prism("IfcColumn", core, (x, y, bottom), (x, y, top), name="Заполнение", material=material)


def add_locks(model: Builder, centres: Sequence[ArrayLike], pipe: Pipe, bottom: float, top: float) -> None:
    """A plate across each gap."""
    for first, second in pairwise(np.asarray(centres, dtype=float)):
        plate = Rectangle(0.012, float(np.hypot(*(second - first))) - pipe.diameter)
        x, y = (first + second) / 2
        model.prism(
            "IfcMember", plate, (x, y, bottom), (x, y, top), (*(second - first), 0), name="Замок", material=STEEL
        )


def add_cage(model: Builder, at: ArrayLike, radius: float, bottom: float, top: float, pipe_top: float) -> None:
    """24 bars of 22 mm, and a spiral of 8 mm at 200 mm within the pipe."""
    x, y = np.asarray(at, dtype=float)
    places = [(x + radius * np.cos(turn), y + radius * np.sin(turn)) for turn in np.arange(24) * np.pi / 12]
    model.bars([[(*place, bottom), (*place, top)] for place in places], 0.022, name="Каркас", material="А400")
    levels = np.arange(bottom + 0.05, pipe_top, 0.2 / 16)
    turns, outside = (levels - bottom) / 0.2 * 2 * np.pi, radius + 0.015
    spiral = np.column_stack([x + outside * np.cos(turns), y + outside * np.sin(turns), levels])
    model.bar(spiral, 0.008, name="Спираль", material="А240")
