"""Which signs and axes of a program are known, and which are open.

Each is a key of the job with the values that it may have, the likeliest first. A key is settled by the job, by what is
confirmed of the program, or by gravity. A *reading* gives one value to every key, and a member is checked under each
reading that changes its forces.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from calc.core import InputError, Text, reason
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from geometry.structure.mesh.shapes import BEAM, COLUMN, WALL
from mapping.forces.analysis import equilibrium
from mapping.forces.analysis.read.files import Run, some

Reading = Mapping[str, Any]

OUT_OF_BALANCE = reason(
    "analysis_out_of_balance",
    "{file}: the moments do not agree with the shears and lengths in {count} of {total} bars ({elements}); the units "
    "are wrong, or the forces and the model are not of one run",
    "{file}: моменты не согласуются с поперечными силами и длинами в {count} из {total} стержней ({elements}); неверны "
    "единицы измерения либо усилия и схема взяты из разных расчётов",
)

_MOSTLY = 0.6  # of the votes, for less against


@dataclass(frozen=True, slots=True)
class Question:
    values: tuple[Any, ...]
    about: Text


BETWEEN_SECTIONS = "between_sections"  # no key settles it: the bars need more sections
ON_MEMBER_AXES = ("0", "1", "2", "3")  # for an unknown angle: the member's own axes, by quarter turns

QUESTIONS = {
    "n_positive": Question(("tension", "compression"), Text("the sign of N", "знак N")),
    "my_tension": Question(
        ("-z", "+z"), Text("the side that a positive My stretches", "сторона, растянутая при My > 0")
    ),
    "mz_tension": Question(
        ("+y", "-y"), Text("the side that a positive Mz stretches", "сторона, растянутая при Mz > 0")
    ),
    "column_y": Question(
        ("-y", "+y", "+x", "-x"), Text("where Y1 of a vertical bar points", "направление оси Y1 вертикального стержня")
    ),
    "downward_column_y": Question(
        ("same", "opposite"), Text("Y1 of a bar drawn downwards", "ось Y1 стержня, построенного сверху вниз")
    ),
    "angle_turns": Question(
        ("y_to_z", "z_to_y"), Text("which way the angle turns a bar's axes", "направление угла чистого вращения")
    ),
    "bar_angle_deg": Question(
        (0, *ON_MEMBER_AXES), Text("whether the bars' axes are turned", "повёрнуты ли местные оси стержней")
    ),
    "sections_along": Question(
        ("flexible", "whole"),
        Text("where the sections of a bar with rigid ends lie", "положение сечений стержня с жёсткими вставками"),
    ),
    BETWEEN_SECTIONS: Question(
        ("moved", "kept"),
        Text(
            "РСУ where a member ends far from any section (export more sections, or РСН)",
            "РСУ там, где конструкция кончается вдали от сечений (выгрузите больше сечений или РСН)",
        ),
    ),
    "plate_tension": Question(
        ("-z", "+z"), Text("the face that a plate's positive moment stretches", "грань пластины, растянутая при M > 0")
    ),
    "mxy_sign": Question(("as_mx", "opposite"), Text("the sign of Mxy", "знак Mxy")),
    "slab_x": Question(("nodes", "x", "y"), Text("the result axes of slabs", "оси выдачи усилий в плитах")),
    "wall_x": Question(
        ("nodes", "horizontal", "vertical"), Text("the result axes of walls", "оси выдачи усилий в стенах")
    ),
}

_CONFIRMED: dict[str, dict[str, tuple[str, ...]]] = {
    "lira": {"n_positive": ("tension",), "my_tension": ("-z",), "plate_tension": ("-z",), "column_y": ("-y", "+y")},
    "scad": {"angle_turns": ("y_to_z",)},
    "table": {
        "n_positive": ("tension",),
        "my_tension": ("-z",),
        "mz_tension": ("-y",),
        "plate_tension": ("-z",),
        "mxy_sign": ("as_mx",),
    },
}


class Conventions:
    """What is known of one run. Raises `InputError` if most of its bars are out of balance.

    values: by key, those that remain.
    angles: those of the mesh, and zero for a beam whose weight shows that it is not turned.
    stations: by value of `sections_along`, the place of each row. `unbalanced` marks the elements in the same way.
    shear_signs: the factors that make Qz and Qy the slopes of My and Mz.
    """

    def __init__(self, run: Run) -> None:
        self.values = {key: question.values for key, question in QUESTIONS.items()} | _CONFIRMED[run.entry.program]
        for key in QUESTIONS:
            if (stated := getattr(run.entry, key, None)) is not None:
                self.values[key] = (stated,)
        self.stations = {along: equilibrium.stations(run, along) for along in self.values["sections_along"]}
        steps = {along: equilibrium.steps_of(run, places) for along, places in self.stations.items()}
        first = next(iter(steps.values()))
        self.shear_signs = equilibrium.shear_signs(first, (1.0, 1.0 if run.entry.program == "table" else -1.0))
        self.unbalanced = self._unbalanced(run, steps)
        self.angles = run.mesh.angles.copy()
        if len(self.values["n_positive"]) > 1:
            self.values["n_positive"] = _n_by_gravity(run, first)
        self._weigh_beams(run, first)

    def _unbalanced(self, run: Run, steps: Mapping[str, equilibrium.Steps]) -> dict[str, Mask]:
        count, found = len(run.mesh.numbers), {}
        tested = np.zeros(count, dtype=bool)
        for along, own in steps.items():
            telling, broken = equilibrium.balance(own, self.shear_signs)
            tested[own.element[telling]] = True
            # Rows of an envelope may look like one combination and not be, so there the most have to be out.
            is_envelope = np.bincount(run.combined.rows.element, ~run.concurrent, count) > 0
            allowed = is_envelope * np.bincount(own.element, telling, count) / 2
            found[along] = np.bincount(own.element, broken, count) > allowed
        wrong = run.mesh.numbers[np.all(list(found.values()), axis=0)]
        if len(wrong) > max(1, tested.sum() / 2):
            file = run.catalogue.sources[0][0]
            raise InputError(OUT_OF_BALANCE(file=file, count=len(wrong), total=int(tested.sum()), elements=some(wrong)))
        return found

    def _weigh_beams(self, run: Run, steps: equilibrium.Steps) -> None:
        """Beams sag. That may confirm the usual sign and axes, but not overturn them, as ground beams hog."""
        bulges = equilibrium.sagging(steps, self.shear_signs, len(self.angles)) * (run.mesh.elements.roles == BEAM)
        if len(self.values["my_tension"]) > 1 and _vote(bulges) > _MOSTLY:
            self.values["my_tension"] = ("-z",)
        if len(self.values["my_tension"]) == 1 and run.entry.bar_angle_deg is None:
            unturned = bulges == (1 if self.values["my_tension"] == ("-z",) else -1)
            self.angles[unturned & np.isnan(self.angles)] = 0.0


def _vote(values: Array) -> float:
    """From -1, if all are negative, to 1."""
    values = np.nan_to_num(values)
    total = np.abs(values).sum()
    return float(values.sum() / total) if total else 0.0


def _n_by_gravity(run: Run, steps: equilibrium.Steps) -> tuple[str, ...]:
    """Columns and walls are compressed, unless they hang; but even a hanger has more tension at its top."""
    rows, elements = run.combined.rows, run.mesh.elements
    roles = elements.roles[rows.element]
    N, Ny, *_ = rows.values.T
    axial = _vote(np.concatenate([N[roles == COLUMN], (N + Ny)[roles == WALL]]))
    rises = elements.directions[steps.element, 2] * (elements.roles[steps.element] == COLUMN)
    upwards = _vote((steps.second[:, 0] - steps.first[:, 0]) * rises)
    if upwards > _MOSTLY or (axial < -_MOSTLY and upwards >= 0):
        return ("tension",)
    if upwards < -_MOSTLY and axial > _MOSTLY:
        return ("compression",)
    return QUESTIONS["n_positive"].values


def readings_of(
    values: Mapping[str, tuple[Any, ...]], keys: Sequence[str], relevant: Mapping[str, bool]
) -> list[Reading]:
    """Every reading of these keys. One that is marked as not `relevant` keeps its first value."""
    choices = [values[key] if relevant.get(key, True) else values[key][:1] for key in keys]
    return [dict(zip(keys, chosen, strict=True)) for chosen in product(*choices)]


def distinct(readings: Sequence[Reading], effect: Callable[[Reading], Hashable]) -> tuple[list[Reading], set[str]]:
    """The first reading of each effect, and the keys that have to be stated to leave only one."""
    effects = [effect(reading) for reading in readings]
    first: dict[Hashable, Reading] = {}
    for reading, own in zip(readings, effects, strict=True):
        first.setdefault(own, reading)
    needed = {key for key in readings[0] if len({reading[key] for reading in readings}) > 1}
    for key in sorted(needed):
        rest = sorted(needed - {key})
        outcomes = {(tuple(reading[k] for k in rest), own) for reading, own in zip(readings, effects, strict=True)}
        if len(outcomes) == len({stated for stated, _ in outcomes}):
            needed.remove(key)
    return list(first.values()), needed
