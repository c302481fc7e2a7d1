"""The lengths of unlike pipe in one pile, and the one pile that stands for several whose splices are staggered."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from calc.core import CannotCheck
from calc.sheet_pile import Pipe
from calc.sp16 import Product, steel
from mapping.grades import Grading
from mapping.methods.sheet_pile.design import ModelLength


def lengths_of(levels: Sequence[float], pipes: Sequence[Pipe], steels: Sequence[Grading]) -> tuple[ModelLength, ...]:
    """`levels` are the top, the splices and the toe, from the top down."""
    pieces = zip(pairwise(levels), pipes, steels, strict=True)
    return _merged(ModelLength(top, bottom, pipe, grading) for (top, bottom), pipe, grading in pieces)


def weakest_of(piles: Sequence[Sequence[ModelLength]], top: float, toe: float) -> tuple[ModelLength, ...]:
    """At each level between the top and the toe, the weakest pipe that any of the piles has there."""
    changes: set[float] = set()
    for pile in piles:
        changes.update(length.bottom for length in pile[:-1] if toe < length.bottom < top)
    weakest = []
    for upper, lower in pairwise([top, *sorted(changes, reverse=True), toe]):
        here = [_length_at(pile, (upper + lower) / 2) for pile in piles]
        weakest.append(replace(min(here, key=_bending_strength), top=upper, bottom=lower))
    return _merged(weakest)


def _length_at(pile: Sequence[ModelLength], level: float) -> ModelLength:
    return next((length for length in pile if length.bottom <= level), pile[-1])


def _bending_strength(length: ModelLength) -> tuple[float, float]:
    """In proportion, for a thin ring. A steel that is not known counts as the weakest."""
    modulus = length.pipe.D**2 * length.pipe.delta
    try:
        R_y = steel(length.steel.grade, length.pipe.delta, Product.PLATE).R_y if length.steel.grade else 0.0
    except CannotCheck:
        R_y = 0.0
    return R_y * modulus, modulus


def _merged(lengths: Iterable[ModelLength]) -> tuple[ModelLength, ...]:
    merged: list[ModelLength] = []
    for length in lengths:
        if merged and (merged[-1].pipe, merged[-1].steel.grade) == (length.pipe, length.steel.grade):
            merged[-1] = replace(merged[-1], bottom=length.bottom)
        else:
            merged.append(length)
    return tuple(merged)
