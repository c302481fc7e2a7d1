"""Shear links in a wall or slab, as the stirrups of its strips.

A link is a leg that spans most of the way between the two mats. A strip takes the legs within its own width, and is
then measured as a beam is. Over a support the links are taken to carry on. A force with no place meets the poorest
strip.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from calc.sp63.materials import Rebar
from calc.sp63.shear import Web
from geometry.rebar.mat import STRIP
from geometry.rebar.ties import Legs, Spacing, legs_of
from geometry.tolerances import COORDINATE_DECIMALS, PLACE_DECIMALS
from mapping.concrete.body import Body
from mapping.forces import ForceRow
from mapping.methods.rc.strips import Strips
from mapping.structure.parts import LONGEST_JOINT

_ONE_LINE = 0.03  # legs no further apart across a strip stand in one line
_OUTER_BARS = (0.1, 0.9)  # the shares of the bars that lie below each mat's level


class Links:
    """`missing` says why some links have no class; they then carry nothing."""

    def __init__(self, body: Body, strips: Sequence[Strips], thickness: float) -> None:
        self._body = body
        main = {index for each in strips for index in each.cage.trace[each.cage.main].tolist()}
        levels = np.concatenate([each.cage.ends[:, 0, 2] for each in strips])
        low, high = np.quantile(levels, _OUTER_BARS).tolist()
        if high - low < thickness / 2:  # one mat
            high = max(abs(low), abs(high), thickness / 4)
            low = -high
        others = []
        for index, trace in enumerate(body.traces):
            if index not in main and trace.is_own and np.ptp(trace.points[:, 2]) > (high - low) / 2:
                others.append(index)
        self._legs = legs_of(body.traces, others, 2, lambda _: (low, high))
        grades = [body.rebars[index] for index in set(self._legs.trace.tolist())]
        self.missing = next((grade.missing for grade in grades if grade.missing), None)
        self._R_sw = min(
            (each.material.R_sw if isinstance(each.material, Rebar) else 0.0 for each in grades), default=0
        )
        self._spacing = cache(self._spacing_of)

    def __bool__(self) -> bool:
        return bool(len(self._legs.x))

    def web(self, web: Web, axis: str, row: ForceRow, favourable: bool = False) -> Web:
        """`web` with the links that this row meets. The `favourable` ones are the closest of those near it."""
        if not self:
            return web
        along, across = (row.x, row.y) if axis == "x" else (row.y, row.x)
        body = self._body
        length, width = (body.length, body.width) if axis == "x" else (body.width, body.length)
        lanes = np.linspace(0, width, int(2 * width / STRIP) + 2).tolist() if across is None else [across]
        found = []
        for lane in lanes:
            middle = min(max(lane, STRIP / 2), max(width - STRIP / 2, STRIP / 2))
            spacing = self._spacing(axis, round(middle, PLACE_DECIMALS), length, width)
            found.append(self._with(web, spacing, along, favourable) if spacing else web)
        return (max if favourable else min)(found, key=lambda each: each.A_sw / each.s_w)

    def _with(self, web: Web, spacing: Spacing, along: float | None, favourable: bool) -> Web:
        places = spacing.gaps.mean(axis=1) if along is None else np.array([along])
        windows = (web.h_0, 2 * web.h_0)
        if favourable:
            near = spacing.x if along is None else spacing.x[np.abs(spacing.x - along) <= web.h_0]
            if not len(near):
                return web
            pitch, per_length = spacing.usual, spacing.least_per_length(spacing.x, (web.h_0,)).max()
        else:
            pitch, _ = spacing.widest() if along is None else spacing.widest(along - web.h_0, along + web.h_0)
            per_length = spacing.least_per_length(places, windows).min()
        pitch = round(pitch, COORDINATE_DECIMALS)
        return replace(web, R_sw=self._R_sw, A_sw=float(per_length) * pitch, s_w=pitch)

    def _spacing_of(self, axis: str, middle: float, length: float, width: float) -> Spacing | None:
        """Of the legs in the strip with this middle, per metre of its width."""
        legs = self._legs
        along, across = (legs.x, legs.side) if axis == "x" else (legs.side, legs.x)
        own = np.abs(across - middle) <= STRIP / 2
        if own.sum() < 2:
            return None
        gaps = np.diff(np.sort(across[own]))
        pitch = float(np.median(gaps[gaps > _ONE_LINE])) if (gaps > _ONE_LINE).any() else 0.0
        served, whole = float(np.ptp(across[own])) + pitch, min(STRIP, width)
        amounts = legs.area[own] * STRIP / (served if served > whole - pitch else whole)
        in_line = Legs(legs.trace[own], along[own], np.zeros(own.sum()), amounts)
        return Spacing(in_line, amounts, length, self._supports(axis, middle))

    def _supports(self, axis: str, middle: float) -> list[tuple[float, float]]:
        """The stretches of a strip that lie over a support."""
        found = []
        for each in self._body.holds.supports if self._body.holds else ():
            along, across = (each.x, each.y) if axis == "x" else (each.y, each.x)
            if along and across and across[0] <= middle <= across[1] and along[1] - along[0] <= LONGEST_JOINT:
                found.append(along)
        return found
