"""What bars and plates share: a member with its elements, and the last step from arrays to rows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from calc.core import Note, Text
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array, Frame
from geometry.structure.mesh.matching import Pairs
from geometry.structure.mesh.shapes import Pose
from geometry.tolerances import SQUARE_COSINE
from ifc_io.model import Member
from mapping.forces import ForceRow
from mapping.forces.analysis import Readings
from mapping.forces.analysis.conventions import Conventions
from mapping.forces.analysis.read.files import Run
from mapping.structure import Structure


@dataclass(frozen=True, eq=False)
class Setting:
    """One run, placed in the structure. `complete` marks the elements that have every section and combination.

    `suffix` ends the names of its cases, to tell them from those of other entries.
    """

    run: Run
    conventions: Conventions
    pose: Pose
    structure: Structure
    complete: Mask
    suffix: str = ""


@dataclass(frozen=True, eq=False)
class Placed:
    """A member in the axes that it is checked in, with the elements that lie in it."""

    member: Member
    frame: Frame
    box: Array
    pairs: Pairs


@dataclass(frozen=True, slots=True)
class Difference:
    """Sizes along the member's y and z, or a thickness, in the two models. `turned` says that only the turn differs."""

    analysed: tuple[float, ...]
    modelled: tuple[float, ...]
    turned: bool = False


@dataclass
class Loaded:
    """What one run gives one member.

    open_keys: the keys of the job that would leave one of the `readings`.
    bare: the part that no element covers, in words. `doubled` says that elements lie one on another.
    """

    readings: Readings = ()
    open_keys: set[str] = field(default_factory=set)
    notes: list[Note] = field(default_factory=list)
    bare: Text | None = None
    doubled: bool = False
    differences: set[Difference] = field(default_factory=set)
    with_all_shear: Readings = ()
    columns: tuple[Member, ...] = ()


def transformed(matrices: Array, forces: Array) -> Array:
    """Each row's (kinds, components) by its own matrix. A component that rests on an absent one is absent."""
    turned = matrices.transpose(0, 2, 1)
    absent = np.isnan(forces).astype(float) @ (np.abs(turned) > SQUARE_COSINE) > 0
    return np.where(absent, np.nan, np.nan_to_num(forces) @ turned) + 0.0


def force_rows(
    setting: Setting, rows: Index, forces: Array, names: Sequence[str], x: Array, y: Array | None = None
) -> tuple[ForceRow, ...]:
    """`rows` are places in the run's rows, and `forces` their (rows, kinds, components) in the member's axes."""
    run = setting.run
    table = run.combined.rows.taken(rows)
    sources = [":".join(filter(None, (Path(file).name, sheet))) for file, sheet in run.catalogue.sources]
    design, long, characteristic, characteristic_long = (_named(each, names) for each in forces.transpose(1, 0, 2))
    cases = list(zip(table.case.tolist(), run.combined.service_case[rows].tolist(), strict=True))
    titles = {pair: _title(setting, *pair) for pair in set(cases)}
    along = x.tolist()
    across = [None] * len(rows) if y is None else y.tolist()
    made = []
    for k, (source, line) in enumerate(zip(table.source.tolist(), table.line.tolist(), strict=True)):
        row = ForceRow(
            case=titles[cases[k]],
            design=design[k],
            x=along[k],
            y=across[k],
            characteristic=characteristic[k],
            source=f"{sources[source]}:{line}",
            long=long[k],
            characteristic_long=characteristic_long[k],
            concurrent=run.cases[cases[k][0]].concurrent,
        )
        made.append(row)
    return tuple(made)


def _title(setting: Setting, case: int, service_case: int) -> str:
    """A row of an envelope names its characteristic combination too, after a stroke."""
    own, service = setting.run.cases[case], setting.run.cases[service_case]
    is_other = service_case >= 0 and service.name != own.name and not own.concurrent
    return (f"{own.name} / {service.name}" if is_other else own.name) + setting.suffix


def _named(vectors: Array, names: Sequence[str]) -> list[dict[str, float]]:
    vectors = vectors[:, : len(names)]
    absent = np.isnan(vectors)
    if absent.all():
        return [{}] * len(vectors)
    named = [dict(zip(names, vector, strict=True)) for vector in vectors.tolist()]
    for row in np.flatnonzero(absent.any(axis=1)).tolist():
        named[row] = {name: value for name, value in named[row].items() if not math.isnan(value)}
    return named
