"""Joins the four kinds of combination into rows that hold all four.

A long-term row belongs to the row of the same element, section and combination. So does a characteristic row of РСН.
Characteristic РСУ are other combinations than the design ones. Strength takes only design forces, and crack width only
characteristic ones, so there each design row is given the characteristic row of its section that is most like it, and
is repeated for any characteristic row that would otherwise be left over.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import InputError, Text, reason
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array
from geometry.tolerances import PLACE_DECIMALS
from mapping.forces.analysis.entry import KINDS
from mapping.forces.analysis.read.results import Case, Catalogue, Rows

DESIGN, DESIGN_LONG, CHARACTERISTIC, CHARACTERISTIC_LONG = range(len(KINDS))
_MOST_OF_WHOLE = 1.1  # summed over a table, a part that exceeds its whole by more is no part of it

NOT_A_PAIR = reason(
    "analysis_not_a_pair",
    "{file}: given as `{kind}`, but its rows are not those of {other}; export both for the same elements of one run",
    "{file}: файл указан как `{kind}`, но его строки не соответствуют строкам {other}; выгрузите обе таблицы для "
    "одних и тех же элементов одного расчёта",
)
SWAPPED = reason(
    "analysis_swapped",
    "{file}: given as `{kind}`, but its forces are greater than those of {other}; the two may be swapped",
    "{file}: файл указан как `{kind}`, но усилия в нём больше, чем в {other}; возможно, файлы перепутаны",
)
NO_DESIGN = reason(
    "analysis_no_design",
    "{file}: given as `design`, but it has no design combinations",
    "{file}: файл указан как `design`, но расчётных сочетаний в нём нет",
)


@dataclass(frozen=True, eq=False)
class Combined:
    """`forces` is (rows, kinds, components), with NaN for what is not given. `rows` are the design rows.

    service_case: the case of each row's characteristic forces, or -1.
    lone: the elements that have rows of another kind with no design row to go with.
    """

    rows: Rows
    forces: Array
    service_case: Index
    lone: Index


def combine(rows: Rows, catalogue: Catalogue, design_file: str) -> Combined:
    cases = list(catalogue.cases)
    design, design_long, service, service_long = (rows.taken(rows.kind == kind) for kind in range(len(KINDS)))
    if not len(design):
        raise InputError(NO_DESIGN(file=design_file))
    design, long = _with_long_part(design, design_long, catalogue)
    service, service_long_values = _with_long_part(service, service_long, catalogue)

    concurrent = np.array([case.concurrent for case in cases])
    of_design, of_service = _with_characteristic(design, service, concurrent)
    paired = of_service >= 0
    forces = np.full((len(of_design), len(KINDS), design.values.shape[1]), np.nan)
    forces[:, DESIGN], forces[:, DESIGN_LONG] = design.values[of_design], long[of_design]
    forces[paired, CHARACTERISTIC] = service.values[of_service[paired]]
    forces[paired, CHARACTERISTIC_LONG] = service_long_values[of_service[paired]]
    service_case = np.full(len(of_design), -1)
    service_case[paired] = service.case[of_service[paired]]
    if len(service):
        _refuse_unless_part(design, service, of_design[paired], of_service[paired], catalogue)
    lone = np.delete(service.element, of_service[paired])
    return Combined(design.taken(of_design), forces, service_case, np.unique(lone))


def _section_keys(first: Rows, second: Rows, labels: Index | None = None) -> tuple[Index, Index]:
    """Numbers that are equal for rows of one section, and of one label of their case if `labels` are given."""
    places = np.unique(np.r_[first.place, second.place].round(PLACE_DECIMALS), return_inverse=True)[1]
    keys = np.r_[first.element, second.element] * (places.max() + 1) + places
    if labels is not None:
        keys = keys * (labels.max() + 1) + labels[np.r_[first.case, second.case]]
    return keys[: len(first)], keys[len(first) :]


def _partners(first: Index, second: Index) -> Index:
    """For the n-th row of a key in `first`, the n-th of that key in `second`, or -1."""
    ours, theirs = np.argsort(first, kind="stable"), np.argsort(second, kind="stable")
    keys = first[ours]
    places = np.searchsorted(second[theirs], keys) + np.arange(len(keys)) - np.searchsorted(keys, keys)
    found = places < np.searchsorted(second[theirs], keys, side="right")
    partners = np.full(len(first), -1)
    partners[ours[found]] = theirs[places[found]]
    return partners


def _with_long_part(whole: Rows, long: Rows, catalogue: Catalogue) -> tuple[Rows, Array]:
    """The rows, and the long-term forces of each. A long-term row with no whole is a combination of its own."""
    if not len(long):
        return whole, np.full(whole.values.shape, np.nan)
    partners = _partners(*_section_keys(whole, long, _labels(list(catalogue.cases))))
    paired = np.flatnonzero(partners >= 0)
    if not np.isin(long.source, whole.source).all():
        _refuse_unless_part(whole, long, paired, partners[paired], catalogue)
    values = np.where((partners >= 0)[:, None], long.values[partners], np.nan)
    alone = long.taken(np.delete(np.arange(len(long)), partners[paired]))
    return Rows.joined([whole, alone]), np.concatenate([values, alone.values])


def _labels(cases: Sequence[Case]) -> Index:
    """A row of an envelope is known by its criterion."""
    return np.unique([case.name if case.concurrent else case.criterion for case in cases], return_inverse=True)[1]


def _refuse_unless_part(whole: Rows, part: Rows, of_whole: Index, of_part: Index, catalogue: Catalogue) -> None:
    def refusal(why: Text) -> InputError:
        other = catalogue.sources[whole.source[0]][0] if len(whole) else "—"
        return InputError(why(file=catalogue.sources[part.source[0]][0], kind=KINDS[part.kind[0]], other=other))

    if len(np.unique(of_part)) < len(part) / 2:
        raise refusal(NOT_A_PAIR)
    if np.nansum(np.abs(part.values[of_part])) > _MOST_OF_WHOLE * np.nansum(np.abs(whole.values[of_whole])):
        raise refusal(SWAPPED)


def _with_characteristic(design: Rows, service: Rows, concurrent: Mask) -> tuple[Index, Index]:
    """Pairs of a design row and a characteristic row, or -1. Each design row is in one at least."""
    of_design = np.arange(len(design))
    if not len(service):
        return of_design, np.full(len(design), -1)
    same_case = _partners(*_section_keys(design, service, np.arange(len(concurrent))))
    of_service = np.where(concurrent[design.case], same_case, -1)
    design_keys, service_keys = _section_keys(design, service)

    wanting = np.flatnonzero(of_service < 0)
    of_service[wanting] = _most_like(design_keys[wanting], design.values[wanting], service_keys, service.values)
    left_over = np.setdiff1d(np.arange(len(service)), of_service)
    hosts = _most_like(service_keys[left_over], service.values[left_over], design_keys, design.values)
    return np.r_[of_design, hosts[hosts >= 0]], np.r_[of_service, left_over[hosts >= 0]]


def _most_like(keys: Index, values: Array, other_keys: Index, other_values: Array) -> Index:
    """For each row, the other row of the same key whose forces differ least, or -1."""
    order = np.argsort(other_keys, kind="stable")
    starts = np.searchsorted(other_keys[order], keys)
    counts = np.searchsorted(other_keys[order], keys, side="right") - starts
    best, least = np.full(len(keys), -1), np.full(len(keys), np.inf)
    for step in range(counts.max(initial=0)):
        rows = np.flatnonzero(counts > step)
        others = order[starts[rows] + step]
        difference = np.nansum(np.abs(values[rows] - other_values[others]), axis=1)
        better = difference < least[rows]
        best[rows[better]], least[rows[better]] = others[better], difference[better]
    return best
