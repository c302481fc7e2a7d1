"""The rows that may open the widest crack, by the quick form of that check in `calc.member.strip_cracks`.

Each row gives the same loads in service as in the check itself: whole, and its long-term part alone where that is not
one share of it. With the twist, it does so for each face and at both ends of the range of its share. The check with the
twist, and that on the favourable guess, count only where they do not hold, so they keep no row within the limit.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from calc.member.service import GREATEST_LOAD_FACTOR
from calc.member.strip_cracks import Layers, Widths, widths
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from mapping.concrete.loads import crack_limits
from mapping.methods.rc.governing.table import Columns, StripTable, first, greatest
from mapping.methods.rc.governing.twist import SIGNS, Shares

_CLOSE = 0.98  # a row within this share of the widest crack, or of the limit, is kept
_AT_CRACKING = 1e-6  # a row this near to cracking may fall on either side


class _Service(NamedTuple):
    """Rows of N and M, whole and long-term. `apart` marks a long-term part that is not one share of the whole."""

    whole: Array
    lasting: Array
    apart: Mask
    guessed: Mask


def may_govern(strip: StripTable, shares: Shares | None) -> Mask:
    """With no `shares`, under the bending moment alone."""
    table = strip.table
    limits = crack_limits(table.body.settings)
    layers = Layers.of(strip.stations, limits)[strip.section]
    rows = table.twisted if shares else np.ones(len(table), dtype=bool)
    kept = np.zeros(len(table), dtype=bool)
    if not rows.any():
        return kept
    for favourable in (False, True):
        is_shown = shares is None and not favourable
        short_term, long_term, nearness = np.full((3, len(table)), -np.inf)
        unsure = np.zeros(len(table), dtype=bool)
        for sign, k in _twists(shares):
            service = _in_service(strip, sign * k, favourable)
            for acts, found in _widths(strip, layers, service, rows):
                short_term[acts] = np.maximum(short_term[acts], found.short_term)
                long_term[acts] = np.maximum(long_term[acts], found.long_term)
                nearness[acts] = np.maximum(nearness[acts], found.nearness)
                unsure[acts] |= np.abs(found.nearness - 1) < _AT_CRACKING
        unsure |= np.isnan(short_term) | np.isnan(long_term)
        kept |= unsure
        may_not_hold = bool(unsure.any())
        for width, limit in ((short_term, limits.short_term), (long_term, limits.long_term)):
            # With the twist the widths are only upper bounds, so the widest does not clear the others.
            widest = 0.0 if shares else width.max(where=~unsure, initial=0.0)
            kept |= (width > 0) & (width >= _CLOSE * max(widest, 0.0 if is_shown else limit))
            may_not_hold |= bool((width >= _CLOSE * limit).any())
        if is_shown:
            kept |= greatest(nearness, rows) | _with_a_long_part(strip)
        if not (may_not_hold and (service.guessed & rows).any()):
            break
        kept |= first(service.guessed & rows)
    return kept


def _twists(shares: Shares | None) -> Iterator[tuple[float, Array]]:
    """The sign and the size of each share of the twist."""
    if shares is None:
        yield 1.0, np.zeros(1)
        return
    for sign, (low, high) in zip(SIGNS, shares, strict=True):
        yield from ((sign, low), (sign, high))


def _widths(strip: StripTable, layers: Layers, service: _Service, rows: Mask) -> Iterator[tuple[Mask, Widths]]:
    """Of the whole loads, and of the long-term parts alone; each with the rows that it is for."""
    concrete = strip.table.body.basis.concrete
    alone = rows & service.apart & service.lasting.any(axis=0)
    for acts, forces in ((rows, service.whole), (alone, service.lasting)):
        if acts.any():
            yield acts, widths(concrete, layers[acts], forces[:, acts], service.lasting[:, acts])


def _with_a_long_part(strip: StripTable) -> Mask:
    """One row of each kind that has one, since the long-term width is checked only if there is such a row."""
    table = strip.table
    given = table.characteristic_long
    in_service = (given.get(strip.N_name) != 0) | (given.get(strip.M_name) != 0)
    as_forces = (strip.lasting_N != 0) | (strip.lasting_M != 0)
    return first(~table.has_long & (table.long_share > 0)) | first(as_forces) | first(in_service)


def _in_service(strip: StripTable, k: Array, favourable: bool) -> _Service:
    """As `service_forces` and `lasting_forces` give them, with the share `k` of the twist."""
    table, N_name = strip.table, strip.N_name
    known, known_long = table.characteristic, table.characteristic_long
    design = np.array([strip.N, strip.M + k * table.twist])
    long = np.array([strip.lasting_N, strip.lasting_M + k * table.lasting_twist])
    known_M = _known_moment(strip, known, strip.M, k, table.twist)
    has_M = ~np.isnan(known_M)

    divisor = GREATEST_LOAD_FACTOR if favourable else 1.0
    divisor_of_N = np.where((strip.N < 0) & has_M, GREATEST_LOAD_FACTOR / divisor, divisor)
    whole = np.array([known.get(N_name, strip.N / divisor_of_N), np.where(has_M, known_M, design[1] / divisor)])
    guessed = ((strip.N != 0) & ~known.has(N_name)) | ((design[1] != 0) & ~has_M)

    ratios = long / np.where(design != 0, design, 1.0)
    share = np.where(table.has_long, np.clip((ratios * (design != 0)).max(axis=0), 0, 1), table.long_share)
    in_proportion = np.isclose(long, share * design, rtol=1e-9, atol=0).all(axis=0) | ~table.has_long
    lasting = np.where(in_proportion, whole * share, np.where(design != 0, whole * ratios, long))
    given = np.array([known_long[N_name], _known_moment(strip, known_long, strip.lasting_M, k, table.lasting_twist)])
    is_given = ~np.isnan(given)
    return _Service(whole, np.where(is_given, given, lasting), ~in_proportion | is_given.any(axis=0), guessed)


def _known_moment(strip: StripTable, known: Columns, M: Array, k: Array, twist: Array) -> Array:
    """NaN where it is not known. The design `M` or `twist` stands for one of the two that is not."""
    is_known = known.has(strip.M_name) | (known.has("Mxy") & (k != 0))
    return np.where(is_known, known.get(strip.M_name, M) + k * np.abs(known.get("Mxy", twist)), np.nan)
