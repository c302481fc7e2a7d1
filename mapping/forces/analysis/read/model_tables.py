"""The model from the tables of nodes, elements and stiffnesses of LIRA-SAPR or SCAD."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from calc.core import InputError, Text, reason, units
from mapping.forces.analysis.read.blocks import ELEMENT, NODE, STIFFNESS, Block, read_blocks, text_of
from mapping.forces.analysis.read.mesh import Listed, Lists
from mapping.tables.spelling import fold, shown

NOT_A_MODEL = reason(
    "analysis_not_a_model",
    "{file}: named in `model`, but it holds no table of nodes, elements or stiffnesses and is no model as text",
    "{file}: файл указан в `model`, но в нём нет таблиц узлов, элементов или жёсткостей, и это не текстовый файл схемы",
)
LISTED_TWICE = reason(
    "analysis_listed_twice",
    "{where}: number {number} was listed before with other values; the tables are not of one run",
    "{where}: номер {number} уже встречался с другими значениями; таблицы взяты из разных расчётов",
)
BAD_NODES = Text(
    '"{value}" is no list of nodes; if a spreadsheet has made a decimal of it, export the table again',
    "«{value}» — не список узлов; если табличный редактор превратил его в дробь, выгрузите таблицу заново",
)

Value = TypeVar("Value")
_TYPE = ("Тип элем", "Тип элемента")
_SIZE = r"(?:^|[,;\s]){}\s*=\s*(\d+(?:[.,]\d+)?)"
_RECTANGLE, _PLATE = fold("Брус"), fold("Пластина")


def add_tables(lists: Lists, path: Path) -> None:
    known = False
    for block in read_blocks(path)[0]:
        if block.find(*NODE) is not None and block.find("X") is not None:
            _add_nodes(lists, block)
        elif block.find(*ELEMENT) is not None and block.find("№№ узлов", "Узлы") is not None:
            _add_elements(lists, block)
        elif block.find(*STIFFNESS) is not None and block.find("Толщина") is not None:
            _add_thicknesses(lists, block)
        elif block.find(*STIFFNESS) is not None and block.find("Параметры") is not None:
            _add_stiffnesses(lists, block)
        else:
            continue
        known = True
    if not known:
        raise InputError(NOT_A_MODEL(file=str(path)))


def _add(known: dict[int, Value], number: int, value: Value, block: Block, row: int) -> None:
    if number in known and repr(known[number]) != repr(value):  # as text, since NaN equals nothing
        raise InputError(LISTED_TWICE(where=block.where(row), number=number))
    known[number] = value


def _add_nodes(lists: Lists, block: Block) -> None:
    columns = [block.column(axis) for axis in "XYZ"]
    unit = block.stated("Линейные размеры")
    places = np.column_stack([block.numbers(each) * block.scale(each, units.m, unit) for each in columns]).tolist()
    for row, number in enumerate(block.whole_numbers(block.column(*NODE)).tolist()):
        _add(lists.nodes, number, places[row], block, row)


def _optional(block: Block, name: str, absent: float) -> list[float]:
    column = block.find(name)
    return [absent] * len(block.rows) if column is None else block.numbers(column, blank=0.0).tolist()


def _add_elements(lists: Lists, block: Block) -> None:
    lists.file = block.file
    types = block.whole_numbers(block.column(*_TYPE)).tolist()
    stiffnesses = block.whole_numbers(block.column(*STIFFNESS), blank=0).tolist()
    angles, sections = _optional(block, "Угол м.осей", math.nan), _optional(block, "Кол.сечений", 0)
    at_start, at_end = _optional(block, "AX н", 0.0), _optional(block, "AX к", 0.0)
    numbers, nodes = block.whole_numbers(block.column(*ELEMENT)).tolist(), _node_lists(block)
    listed = []
    for row, own in enumerate(nodes):
        rigid_ends = abs(at_start[row]), abs(at_end[row])
        listed.append(
            Listed(types[row], stiffnesses[row], own, math.radians(angles[row]), int(sections[row]), rigid_ends)
        )
    # Whether the table gives the turn of a plate's result axes is not known, unless some plate shows one.
    gives_plate_angles = any(each.is_plate and abs(each.angle) > 0 for each in listed)
    for row, each in enumerate(listed):
        known = replace(each, angle=math.nan) if each.is_plate and not gives_plate_angles else each
        _add(lists.elements, numbers[row], known, block, row)


def _node_lists(block: Block) -> list[list[int]]:
    """LIRA-SAPR lists the nodes in one cell, and SCAD in a cell each."""
    first = last = block.column("№№ узлов", "Узлы")
    while last + 1 < len(block.headings) and not block.headings[last + 1]:
        last += 1
    end = None if last + 1 == len(block.headings) else last + 1
    lists = []
    for row, cells in enumerate(block.rows):
        text = " ".join(map(text_of, cells[first:end]))
        if not re.fullmatch(r"[0-9,;\s]*[0-9][,;\s]*", text):
            raise block.bad_cell(row, first, BAD_NODES(value=shown(text)))
        lists.append([int(node) for node in re.findall(r"[0-9]+", text)])
    return lists


def _add_stiffnesses(lists: Lists, block: Block) -> None:
    """A stiffness takes several rows, and only the first has its name. Sizes are in centimetres."""
    numbers = block.whole_numbers(block.column(*STIFFNESS), blank=0).tolist()
    texts: dict[int, str] = {}
    number = 0
    for own, name, parameters in zip(numbers, block.texts("Имя"), block.texts("Параметры"), strict=True):
        number = own or number
        texts[number] = f"{texts.get(number, '')} {name} {parameters}"
    for number, text in texts.items():
        if _RECTANGLE in fold(text):
            lists.sizes[number] = (_size("B", text), _size("H", text))
        elif _PLATE in fold(text):
            lists.sizes[number] = (math.nan, _size("H", text))


def _size(name: str, text: str) -> float:
    found = re.search(_SIZE.format(name), text)
    return float(found[1].replace(",", ".")) / 100 if found else math.nan


def _add_thicknesses(lists: Lists, block: Block) -> None:
    column = block.column("Толщина")
    scale = block.scale(column, units.m, block.stated("Линейные размеры"))
    numbers = block.whole_numbers(block.column(*STIFFNESS)).tolist()
    for number, thickness in zip(numbers, block.numbers(column, blank=math.nan).tolist(), strict=True):
        lists.sizes[number] = (math.nan, thickness * scale)
