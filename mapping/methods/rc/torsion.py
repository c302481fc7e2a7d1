"""From rows of forces on a beam, column or pile to the torques that `calc.sp63.torsion` checks.

1. A negligible torque is only recorded.
2. Any other meets the rectangle that the closed stirrups go round. The spatial section is about two depths long, so at
   an end of the member its bars are those one depth in.
3. Each row brings its own utilisations by bending and by shear, from those checks.
4. A failure is proven only if it outlasts the readings that the code does not give: it is tried again on the box round
   the section, with open stirrups counted, and with no bending under an axial force.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from calc.core import Check, Note, NoteKind, Status, Text, reason
from calc.member.sections import Reinforced, strains
from calc.member.strength import Strength, Trial
from calc.sp63 import shear, torsion
from calc.sp63.design import LONG_PART, WEAKEST, WHERE, R_b_d, Station
from geometry.members.core import Box, box_round, core, is_rectangle
from mapping.concrete.hoops import Hoops
from mapping.concrete.layout import Layout, place_at
from mapping.concrete.long_term import long_forces
from mapping.concrete.torque import only_if_negligible, torque_of
from mapping.concrete.webs import Webs
from mapping.forces import ForceRow

_GREATEST_COVER = 0.1  # concrete further outside the stirrups is no part of the rectangle
_SECOND_ROW = 0.06  # a bar this much deeper than the outermost still lies along the face
_BY_THE_FACE = 0.35  # of the section's size: no deeper bar does
_FACES = (("-z", 1, -1), ("+z", 1, 1), ("-y", 0, -1), ("+y", 0, 1))

AS_A_RECTANGLE = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The code covers torsion of rectangles. This section is checked as the rectangle within it that the stirrups "
        "go round: a tee as its web, a circle as its inscribed square.",
        "Нормы дают расчёт на кручение для прямоугольных сечений. Это сечение заменено вписанным прямоугольником, "
        "который охвачен хомутами: тавр — ребром, круг — квадратом.",
    ),
)
UNDER_N = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The code gives no rule for torsion with an axial force. M0 is taken under the acting compression; under "
        "tension, M/M0 is the utilisation of the normal section.",
        "Нормы не дают расчёта на кручение с продольной силой. M0 принят при действующем сжатии; при растяжении за "
        "M/M0 принят коэффициент использования нормального сечения.",
    ),
)
BY_A_READING = reason(
    "rc_torsion_reading",
    "{broken}. That rests on a cautious reading: only closed stirrups count (unconfirmed), only the rectangle within "
    "them works, and an axial force joins the bending",
    "{broken}. Результат получен в запас: учтены только замкнутые хомуты (не сверено с нормами) и охваченный ими "
    "прямоугольник, а продольная сила учтена вместе с изгибом",
)

_Part = tuple[int, bool]
"""The number of a row, and whether this is its long-term part."""


@dataclass
class _Beside:
    """What else one part of a row uses up: bending by face, and shear and its strut by direction."""

    k_M: dict[str, float] = field(default_factory=dict)
    k_Q: list[float] = field(default_factory=lambda: [0.0, 0.0])
    k_strut: list[float] = field(default_factory=lambda: [0.0, 0.0])


class Torsion:
    def __init__(self, layout: Layout, webs: Webs) -> None:
        self._layout, self._webs, self._body = layout, webs, layout.body
        self._depth = float(layout.middle.station.outline.size.max())

    def checks(
        self, rows: Sequence[ForceRow], strength: Strength, shears: Sequence[Sequence[shear.Shear]]
    ) -> list[Check]:
        """`strength` has the trials of these rows, and `shears` their Qy and their Qz."""
        basis, twisted = self._body.basis, {}
        for number, row in enumerate(rows):
            T = torque_of(row)
            if T and any(torsion.negligible(basis, each.outline) < T for each in self._stations(row)):
                twisted[number] = row
        if not twisted:
            return only_if_negligible(torsion.TORSION, basis, rows, self._stations)
        beside = {(number, long_term): _Beside() for number in twisted for long_term in (False, True)}
        self._add_bending(beside, strength)
        self._add_shear(beside, shears)

        check = torsion.check_torques(basis, self._torques(twisted, beside, favourable=False))
        if check.status is not Status.FAIL:
            return [check]
        if self._webs.missing:
            why, fix = self._webs.missing
            return [torsion.TORSION.not_checked(why, where=check.where, fix=fix)]
        if torsion.check_torques(basis, self._torques(twisted, beside, favourable=True)).status is Status.PASS:
            return [check.with_status(Status.REVIEW, BY_A_READING(broken=check.reason))]
        return [check]

    @cached_property
    def _closed(self) -> Hoops:
        return Hoops(self._layout, self._webs)

    @cached_property
    def _any_stirrups(self) -> Hoops:
        return Hoops(self._layout, self._webs, closed_only=False)

    def _stations(self, row: ForceRow) -> list[Station]:
        layout, length = self._layout, self._body.length
        if row.x is None:
            places = layout.between(*row.stretch) if row.stretch else layout.inner
            return list(dict.fromkeys(place.station for place in places))
        from_end = min(self._depth, length / 2)
        return [layout.at(min(max(row.x, from_end), length - from_end)).station]

    def _add_bending(self, beside: dict[_Part, _Beside], strength: Strength) -> None:
        """A moment that is itself in doubt is left to the check of strength."""
        status = strength.check.status
        trials = []
        for trial in strength.trials:
            if (
                (trial.number, False) in beside
                and trial.factor > 0
                and (trial.factor >= 1 or status is not Status.REVIEW)
            ):
                trials.append(trial)
        for trial, used in zip(trials, self._bending_used(trials), strict=True):
            if status is Status.PASS and trial.factor < 1:  # it holds by limit forces
                used = strength.check.utilisation or 1.0
            own = beside[trial.number, trial.long_term].k_M
            for name in _stretched_faces(trial):
                own[name] = max(own.get(name, 0.0), used)

    def _bending_used(self, trials: Sequence[Trial]) -> list[float]:
        """M/M0 of each trial."""
        used = [1 / trial.factor for trial in trials]
        for long_term in (False, True):
            rows = []
            for row, trial in enumerate(trials):
                if trial.long_term == long_term and trial.load.N < 0 and trial.factor >= 1 and trial.station.bars:
                    rows.append(row)
            forces = np.array([trials[row].forces for row in rows]).reshape(-1, 3)
            stations, solver = [trials[row].station for row in rows], Reinforced(self._body.basis)
            factors = solver.on_top_of(stations, forces * (0, 1, 1), forces * (1, 0, 0), long_term)
            for row, factor in zip(rows, factors.tolist(), strict=True):
                if factor > 0:
                    used[row] = 1 / factor
        return used

    def _add_shear(self, beside: dict[_Part, _Beside], shears: Sequence[Sequence[shear.Shear]]) -> None:
        """A shear that is too great under an axial force may be only in doubt, and is left to its own check."""
        basis = self._body.basis
        for axis, every in enumerate(shears):
            own = [each for each in every if (each.row, False) in beside]
            if not own:
                continue
            usage = shear.utilisations(own, shear.capacities(basis, own, self._body.settings.max_phi_n)[0])
            for each, used in zip(own, usage.tolist(), strict=True):
                found = beside[each.row, each.long_term]
                if used <= 1 or not each.N:
                    found.k_Q[axis] = max(found.k_Q[axis], used)
                R_b = R_b_d(basis.gamma_b1(each.long_term), basis.gamma_b3, basis.concrete.R_b)
                strut = shear.Q_strut(1.0, R_b, each.web.b, each.web.h_0)
                found.k_strut[axis] = max(found.k_strut[axis], abs(each.Q) / strut)

    def _torques(
        self, rows: dict[int, ForceRow], beside: dict[_Part, _Beside], favourable: bool
    ) -> list[torsion.Torque]:
        hoops = self._any_stirrups if favourable else self._closed
        torques = []
        for (number, long_term), others in beside.items():
            row = rows[number]
            T = abs((long_forces(row) if long_term else row.design).get("T", 0.0))
            if not T:
                continue
            stretch = (row.x, row.x) if row.x is not None else row.stretch or (0.0, self._body.length)
            q_sw, has_N = hoops.q_sw(stretch, self._depth), bool(row.design.get("N"))
            case = LONG_PART(case=row.case) if long_term else row.case
            for station in self._stations(row):
                whole = box_round(station.outline)
                box = whole if favourable else _within(station, hoops.box)
                faces = []
                for name, axis, side in _FACES:
                    k_M = 0.0 if favourable and has_N else others.k_M.get(name, 0.0)
                    N_s = _bars_along(station, box, axis, side)
                    faces.append(torsion.Face(name, box.size[1 - axis], box.size[axis], N_s, k_M, others.k_Q[1 - axis]))
                applies = {AS_A_RECTANGLE: box != whole, UNDER_N: has_N, WEAKEST: row.x is None}
                torque = torsion.Torque(
                    T=T,
                    faces=tuple(faces),
                    q_sw=q_sw,
                    where=WHERE(case=case, place=station.place if row.x is None else place_at(row.x)),
                    k_strut=math.hypot(*others.k_strut),
                    long_term=long_term,
                    notes=tuple(note for note, does in applies.items() if does),
                )
                torques.append(torque)
        return torques


def _within(station: Station, hoop: Box | None) -> Box:
    box = core(station.outline, None if is_rectangle(station.outline) else hoop)
    return box.shared_with(hoop.grown(_GREATEST_COVER)) if hoop else box


def _stretched_faces(trial: Trial) -> list[str]:
    """Those that a moment stretches, or all of them under a tension. A compression may keep them all closed."""
    N, My, Mz = trial.forces
    if N > 0:
        return [name for name, _, _ in _FACES]
    if N < 0 and trial.station.bars and strains(trial.plane, trial.station.outline.edges[:, 0]).max() <= 0:
        return []
    return [name for name, axis, side in _FACES if side * (Mz, My)[axis] < 0]


def _bars_along(station: Station, box: Box, axis: int, side: int) -> float:
    """The force that the bars along one face of the box develop. Each face of a circle has a quarter of the bars."""
    forces = np.array([bar.area * bar.tension * bar.rebar.R_s for bar in station.bars])
    if station.outline.is_round:
        return float(forces.sum()) / 4
    low, high = np.array([box.left, box.bottom]), np.array([box.right, box.top])
    places = station.places
    depths = high[axis] - places[:, axis] if side > 0 else places[:, axis] - low[axis]
    inside = ((places >= low) & (places <= high)).all(axis=1)
    near = inside & (forces > 0) & (depths < _BY_THE_FACE * box.size[axis])
    if not near.any():
        return 0.0
    return float(forces[near & (depths <= depths[near].min() + _SECOND_ROW)].sum())
