"""An analysis model: its bars and plates, and what is known of their sections and axes."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from calc.core import InputError, reason
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.structure.mesh.shapes import Elements
from geometry.tolerances import NO_AREA, SAME_LENGTH

NO_NODE = reason(
    "analysis_no_node",
    "{file}: element {element} stands on node {node}, which is not among the nodes; export both from one run",
    "{file}: элемент {element} опирается на узел {node}, которого нет среди узлов; выгрузите их из одного расчёта",
)
NO_ELEMENTS = reason(
    "analysis_no_elements",
    "{file}: the model has no bars or plates; solids, springs and rigid bodies cannot be used",
    "{file}: в схеме нет стержней и пластин; объёмные элементы, связи и жёсткие тела не используются",
)
NO_SIZE = reason(
    "analysis_element_no_size",
    "{file}: element {element} has no length or area; the nodes may be of another run",
    "{file}: элемент {element} имеет нулевую длину или площадь; возможно, узлы взяты из другого расчёта",
)

# The last two digits of a type; the hundreds mark its nonlinear variants.
_BAR_TYPES = range(1, 11)
_PLATE_TYPES = (*range(11, 31), *range(41, 51))
_ROUND_THE_OUTLINE = {2: (0, 1, 1, 0), 3: (0, 1, 2, 2), 4: (0, 1, 3, 2)}  # four nodes are listed in a zigzag


@dataclass(frozen=True, eq=False)
class Mesh:
    """The arrays follow `numbers`, which are sorted. NaN, or 0 sections, stands for what the files do not say.

    others: the numbers of elements that are neither bars nor plates.
    sizes: B along the element's y and H along its z; a plate's thickness is H.
    angles: the turn of a bar's axes, or of a plate's result axes, in radians.
    axes: where the files give it, a bar's z or a plate's x.
    """

    numbers: Index
    elements: Elements
    sizes: Array
    angles: Array
    sections: Index
    rigid_ends: Array
    others: Index
    axes: Array | None = None


@dataclass(frozen=True, slots=True)
class Listed:
    """An element as a table or a text lists it."""

    type: int
    stiffness: int
    nodes: Sequence[int]
    angle: float = math.nan
    sections: int = 0
    rigid_ends: tuple[float, float] = (0.0, 0.0)

    @property
    def is_bar(self) -> bool:
        return self.type % 100 in _BAR_TYPES and len(self.nodes) == 2

    @property
    def is_plate(self) -> bool:
        return self.type % 100 in _PLATE_TYPES and len(self.nodes) in (3, 4)


@dataclass
class Lists:
    """What the files of a model list, by number. `file` is the one that lists the elements."""

    file: str = ""
    nodes: dict[int, Sequence[float]] = field(default_factory=dict)
    elements: dict[int, Listed] = field(default_factory=dict)
    sizes: dict[int, tuple[float, float]] = field(default_factory=dict)

    def mesh(self) -> Mesh:
        usable = {number: each for number, each in sorted(self.elements.items()) if each.is_bar or each.is_plate}
        if not usable:
            raise InputError(NO_ELEMENTS(file=self.file))
        listed = usable.values()
        mesh = Mesh(
            numbers=np.array(list(usable)),
            elements=Elements(self._corners(usable), np.array([each.is_plate for each in listed])),
            sizes=np.array([self.sizes.get(each.stiffness, (math.nan, math.nan)) for each in listed]),
            angles=np.array([each.angle for each in listed]),
            sections=np.array([each.sections for each in listed]),
            rigid_ends=np.array([each.rigid_ends for each in listed]),
            others=np.array(sorted(self.elements.keys() - usable.keys()), dtype=np.intp),
        )
        refuse_if_degenerate(mesh, self.file)
        return mesh

    def _corners(self, usable: Mapping[int, Listed]) -> Array:
        corners = []
        for number, each in usable.items():
            try:
                corners.append([self.nodes[each.nodes[k]] for k in _ROUND_THE_OUTLINE[len(each.nodes)]])
            except KeyError as missing:
                raise InputError(NO_NODE(file=self.file, element=number, node=missing.args[0])) from None
        return _untwisted(np.array(corners, dtype=float))


def _untwisted(corners: Array) -> Array:
    """Four nodes that were listed round the outline after all."""
    a, b, c, d = corners.transpose(1, 0, 2)
    crossed = np.linalg.norm(np.cross(d - a, c - b), axis=1) > np.linalg.norm(np.cross(c - a, d - b), axis=1) + NO_AREA
    corners[crossed] = corners[crossed][:, (0, 1, 3, 2)]
    return corners


def refuse_if_degenerate(mesh: Mesh, file: str) -> None:
    for element in mesh.numbers[mesh.elements.sizes < SAME_LENGTH][:1].tolist():
        raise InputError(NO_SIZE(file=file, element=element))
