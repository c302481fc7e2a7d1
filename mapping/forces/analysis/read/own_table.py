"""Our own table, for any other program: each row gives its element's corners, one of its axes and its forces."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from calc.core import InputError, Text, reason, units
from geometry.solids.frame import Array
from geometry.structure.mesh.shapes import Elements, unit_rows
from geometry.tolerances import COORDINATE_DECIMALS, SKEW_ANGLE, STATION_ROUNDING
from mapping.forces.analysis.entry import KINDS
from mapping.forces.analysis.read.blocks import Block
from mapping.forces.analysis.read.mesh import Mesh
from mapping.forces.analysis.read.results import Case, Catalogue, Rows, is_for_plates, read_components
from mapping.forces.columns import looks_like_force
from mapping.tables.reader import EMPTY
from mapping.tables.spelling import fold, shown

BAD_ELEMENT = reason(
    "analysis_bad_element",
    "{where}: the element has no size, its corners are not listed round its outline, or its axis does not set a "
    "direction across the bar or in the plate",
    "{where}: элемент имеет нулевой размер, его углы заданы не по контуру либо ось не задаёт направление поперёк "
    "стержня или в плоскости пластины",
)
UNKNOWN_COLUMN = reason(
    "analysis_unknown_column",
    '{where}: column "{header}" looks like a force but is not one of this table; rename or remove it',
    "{where}: столбец «{header}» похож на усилие, но в этой таблице не предусмотрен; переименуйте или удалите его",
)
OUTSIDE = Text("the station lies outside the bar", "сечение лежит вне стержня")

_NO = {fold(word) for word in ("", "0", "no", "false", "нет")}
_OF_BARS = ("N", "My", "Mz", "Qy", "Qz", "T", "Mk", "Mx")
_OF_PLATES = ("Nx", "Ny", "Nxy", "Txy", "Mx", "My", "Mxy", "Qx", "Qy")


def is_own_table(block: Block) -> bool:
    return block.find("X1") is not None


def read_own_tables(blocks: Sequence[tuple[str, Block]], catalogue: Catalogue) -> tuple[Mesh, Rows]:
    """`blocks` come with their kind. Rows with the same corners, axis and sizes are of one element."""
    shapes = [_shapes(block) for _, block in blocks]
    every = np.concatenate(shapes)
    keys = np.nan_to_num(every, nan=-1.0).round(COORDINATE_DECIMALS) + 0.0
    _, first, element = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    corners, axes, sizes, is_plate = np.split(every[first], (12, 15, 17), axis=1)
    count = len(first)
    mesh = Mesh(
        numbers=np.concatenate([block.lines for _, block in blocks])[first],  # an element is named by its first row
        elements=Elements(corners.reshape(-1, 4, 3), is_plate[:, 0] > 0),
        sizes=sizes,
        angles=np.zeros(count),
        sections=np.zeros(count, dtype=np.intp),
        rigid_ends=np.zeros((count, 2)),
        others=np.zeros(0, dtype=np.intp),
        axes=axes,
    )
    parts = []
    by_block = np.split(element.ravel(), np.cumsum([len(each) for each in shapes]))
    for (kind, block), own in zip(blocks, by_block, strict=False):
        plates = is_for_plates(block)
        _refuse_unknown_forces(block, _OF_PLATES if plates else _OF_BARS)
        values, are_stresses = read_components(block, plates, sizes[own, 1])
        if are_stresses:
            catalogue.no_thickness.update(own[np.isnan(sizes[own, 1])].tolist())
        place = np.zeros(len(own)) if plates else _stations(block, mesh.elements.sizes[own])
        kinds = np.full(len(own), KINDS.index(kind))
        parts.append(catalogue.rows(block, own, place, catalogue.case_numbers(_cases(block)), kinds, values))
    return mesh, Rows.joined(parts)


def _lengths(block: Block, name: str, required: bool = True) -> Array:
    column = block.column(name) if required else block.find(name)
    if column is None:
        return np.full(len(block.rows), math.nan)
    return block.numbers(column, None if required else math.nan) * block.scale(column, units.m)


def _corner(block: Block, number: int, required: bool = True) -> Array:
    return np.column_stack([_lengths(block, f"{axis}{number}", required) for axis in "XYZ"])


def _shapes(block: Block) -> Array:
    """For each row: four corners, the axis, B and H, and whether it is a plate."""
    plates = is_for_plates(block)
    a, b = _corner(block, 1), _corner(block, 2)
    c, d = b, a
    if plates:
        c, d = _corner(block, 3), _corner(block, 4, required=False)
        d = np.where(np.isnan(d).all(axis=1, keepdims=True), c, d)
    axes = unit_rows(np.column_stack([block.numbers(block.column(f"Axis {axis}")) for axis in "XYZ"]))
    elements = Elements(np.stack([a, b, c, d], axis=1), np.full(len(a), plates))
    across = np.linalg.norm(np.cross(axes, elements.directions), axis=1)
    twisted = plates & (np.linalg.norm(np.cross(d - a, c - b), axis=1) > 2.01 * elements.sizes)
    for row in np.flatnonzero(~(across > math.sin(SKEW_ANGLE)) | twisted)[:1].tolist():
        raise InputError(BAD_ELEMENT(where=block.where(row)))
    sizes = [_lengths(block, name, required=False) for name in "BH"]
    return np.column_stack([a, b, c, d, axes, *sizes, elements.is_plate])


def _stations(block: Block, lengths: Array) -> Array:
    stations = _lengths(block, "Station")
    for row in np.flatnonzero((stations < -STATION_ROUNDING) | (stations > lengths + STATION_ROUNDING))[:1].tolist():
        raise block.bad_cell(row, block.column("Station"), OUTSIDE)
    return stations.clip(0, lengths)


def _cases(block: Block) -> list[Case]:
    column, names = block.column("Case", "Сочетание"), block.texts("Case", "Сочетание")
    if "" in names:
        raise block.bad_cell(names.index(""), column, EMPTY)
    keys = list(zip(names, block.texts("Envelope", "Огибающая"), strict=True))
    cases = {(name, mark): Case(shown(name), fold(mark) in _NO, criterion=name) for name, mark in set(keys)}
    return [cases[key] for key in keys]


def _refuse_unknown_forces(block: Block, names: Sequence[str]) -> None:
    known = {block.find(name) for name in names}
    for column, heading in enumerate(block.headings):
        if column not in known and looks_like_force(heading):
            raise InputError(UNKNOWN_COLUMN(where=block.where(), header=shown(heading)))
