"""The crack widths of many loads on strips of a plate at once, to find the few that `cracks` has to work out.

These are the steps of `cracks` and `reinforced_cracks` for a rectangle 1 m wide with one or two layers of bars. While
the concrete and the bars are on the straight part of their diagrams, the cracked section needs no solver: the
compressed zone is guessed, the strains follow from two linear equations, and they give the next guess.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from calc.member.cracks import (
    PHI_1_LONG,
    PHI_1_SHORT,
    PHI_2_RIBBED,
    PHI_3_BENDING,
    PHI_3_TENSION,
    CrackLimits,
    a_crc,
    a_crc_short,
    l_s,
    psi_s,
)
from calc.member.reinforced_cracks import PLASTIC_FACTOR, k_crc
from calc.member.slenderness import E_S
from calc.sp63.design import Station
from calc.sp63.diagrams import concrete_strains
from calc.sp63.materials import Concrete
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array
from geometry.tolerances import NEVER_ZERO

_STEPS = 16
_SETTLED = 1e-5  # of the thickness: the last move of the compressed zone
_STRAIGHT = 0.89  # of the bars' characteristic strength: every class is elastic up to this


@dataclass(frozen=True, slots=True)
class Layers:
    """An entry for each strip. `z`, `area` and `diameter` have a row for each of two layers; a lone one is halved."""

    h: Array
    z: Array
    area: Array
    diameter: Array
    elastic_strain: Array
    phi_2: Array

    @staticmethod
    def of(stations: Sequence[Station], limits: CrackLimits) -> Layers:
        count = len(stations)
        z, area, diameter = np.zeros((3, 2, count))
        elastic_strain, phi_2 = np.zeros(count), np.full(count, PHI_2_RIBBED)
        for number, station in enumerate(stations):
            if station.bars:
                pair, rebar = (station.bars[0], station.bars[-1]), station.bars[0].rebar
                z[:, number] = [layer.z for layer in pair]
                area[:, number] = [layer.area * len(station.bars) / 2 for layer in pair]
                diameter[:, number] = [layer.diameter for layer in pair]
                elastic_strain[number], phi_2[number] = _STRAIGHT * rebar.R_s_n / E_S, limits.phi_2(rebar.plain)
        h = np.array([station.outline.size[1] for station in stations])
        return Layers(h=h, z=z, area=area, diameter=diameter, elastic_strain=elastic_strain, phi_2=phi_2)

    def __getitem__(self, strips: Index | Mask) -> Layers:
        return Layers(*(getattr(self, field.name)[..., strips] for field in fields(self)))


class Widths(NamedTuple):
    """Cracks form where `nearness` is over 1. Both widths are NaN where these steps do not cover the load."""

    nearness: Array
    short_term: Array
    long_term: Array


class _Plane(NamedTuple):
    at_middle: Array
    curvature: Array

    def at(self, z: Array) -> Array:
        return self.at_middle - self.curvature * z

    def at_faces(self, h: Array) -> tuple[Array, Array]:
        """The least and the greatest."""
        spread = np.abs(self.curvature) * h / 2
        return self.at_middle - spread, self.at_middle + spread


def widths(concrete: Concrete, strips: Layers, whole: Array, lasting: Array) -> Widths:
    """`whole` and `lasting` have a row of N and a row of M."""
    N, M = whole
    added = strips.area * (E_S / concrete.E_b - 1)
    stress = _balanced(strips.z, added, -strips.h / 2, strips.h / 2, N, M)
    A_red, (_, edge) = strips.h + added.sum(axis=0), stress.at_faces(strips.h)
    nearness = k_crc.each(edge - N / A_red, N, A_red, PLASTIC_FACTOR, concrete.R_bt_n)

    cracked, short_term, long_term = nearness > 1, np.zeros(len(N)), np.zeros(len(N))
    if cracked.any():
        with np.errstate(all="ignore"):  # a strip with no equilibrium gives NaN
            depth = (edge / np.abs(stress.curvature))[cracked]
            short_term[cracked], long_term[cracked] = _of_cracked(
                concrete, strips[cracked], whole[:, cracked], lasting[:, cracked], nearness[cracked], depth
            )
    return Widths(nearness, short_term, long_term)


def _of_cracked(
    concrete: Concrete, strips: Layers, whole: Array, lasting: Array, nearness: Array, depth: Array
) -> tuple[Array, Array]:
    """`depth` is that of the tension zone just before cracking."""
    plane = _cracked_plane(concrete, strips, whole)
    stretch = np.maximum(plane.at(strips.z), 0.0)
    stress = E_S * stretch.max(axis=0)
    lasting_stress = E_S * np.maximum(_cracked_plane(concrete, strips, lasting).at(strips.z).max(axis=0), 0.0)

    weights = strips.area * stretch / stretch.max(axis=0)
    A_s = weights.sum(axis=0)
    a = strips.h / 2 + np.sign(plane.curvature) * (weights * strips.z).sum(axis=0) / A_s
    least, _ = plane.at_faces(strips.h)
    A_bt = np.where(least < 0, np.minimum(np.maximum(depth, 2 * a), strips.h / 2), strips.h)
    spacing = l_s.each(A_bt, A_s, A_s / (weights / strips.diameter).sum(axis=0))
    phi_3 = np.where(whole[0] > 0, PHI_3_TENSION, PHI_3_BENDING)

    def width(phi_1: float, sigma_s: Array) -> Array:
        psi = psi_s.each(stress / nearness, np.maximum(sigma_s, NEVER_ZERO))
        return a_crc.each(phi_1, strips.phi_2, phi_3, psi, sigma_s, E_S, spacing)

    long_term = width(PHI_1_LONG, lasting_stress)
    return a_crc_short.each(long_term, width(PHI_1_SHORT, stress), width(PHI_1_SHORT, lasting_stress)), long_term


def _cracked_plane(concrete: Concrete, strips: Layers, forces: Array) -> _Plane:
    """The strains; NaN unless they settle on the straight part of the diagrams."""
    elastic_limit = concrete_strains(concrete).eps_b1_red
    E_b = concrete.R_b_n / elastic_limit
    (N, M), face = forces / E_b, strips.h / 2
    low, high = -face, face  # the compressed zone
    for _ in range(_STEPS):
        displaces = (low < strips.z) & (strips.z < high)
        plane = _balanced(strips.z, strips.area * (E_S / E_b - displaces), low, high, N, M)
        neutral = np.clip(plane.at_middle / np.where(plane.curvature == 0, NEVER_ZERO, plane.curvature), -face, face)
        before = high - low
        low, high = np.where(plane.curvature < 0, -face, neutral), np.where(plane.curvature < 0, neutral, face)
        moving = np.abs(high - low - before) > _SETTLED * strips.h
        if not moving.any():
            break
    least, _ = plane.at_faces(strips.h)
    straight = (least > -elastic_limit) & (np.abs(plane.at(strips.z)).max(axis=0) < strips.elastic_strain)
    return _Plane(*(np.where(straight & ~moving, each, np.nan) for each in plane))


def _balanced(z: Array, areas: Array, low: Array, high: Array, N: Array, M: Array) -> _Plane:
    """The stresses in concrete that works from `low` to `high`, with these transformed areas at the levels `z`."""
    area = high - low + areas.sum(axis=0)
    first_moment = (high**2 - low**2) / 2 + (areas * z).sum(axis=0)
    second_moment = (high * high**2 - low * low**2) / 3 + (areas * z**2).sum(axis=0)
    determinant = area * second_moment - first_moment**2
    return _Plane((N * second_moment + M * first_moment) / determinant, (M * area + N * first_moment) / determinant)
