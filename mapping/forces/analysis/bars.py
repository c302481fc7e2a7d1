"""The rows of a beam, column or pile from the bars that lie in it.

Moments are turned as one vector across the bar that points to the compressed side, and shears as its slope. So neither
the direction in which a bar was drawn nor the turn of its axes matters. In the rows, Qz and Qy are the slopes of My and
Mz along the member's x.

A bar that runs on beyond the member, into a joint or the next member, gives a row at the member's end. It is the row
of the nearest section, carried there by its own shear under a uniform load.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from calc.core import Note, NoteKind, Text, units
from geometry.solids.boxes import Index, Mask, box_of, grown, meet
from geometry.solids.frame import Array
from geometry.structure.mesh import cover
from geometry.structure.mesh.matching import BESIDE, JOINT
from geometry.structure.mesh.shapes import groups_of, unit_rows
from geometry.tolerances import PLACE_DECIMALS, SIZE_DECIMALS, SKEW_ANGLE, SQUARE_COSINE, STATION_ROUNDING
from ifc_io.model import Kind
from mapping.forces.analysis.conventions import BETWEEN_SECTIONS, ON_MEMBER_AXES, Reading, distinct, readings_of
from mapping.forces.analysis.equilibrium import MOMENTS, SHEARS
from mapping.forces.analysis.placed import Difference, Loaded, Placed, Setting, force_rows, transformed
from mapping.forces.analysis.read.results import BAR, PLATE

_AXES_KEYS = ("n_positive", "my_tension", "mz_tension", "column_y", "downward_column_y", "angle_turns", "bar_angle_deg")
_COLUMN_Y = {"-y": (0.0, -1.0, 0.0), "+y": (0.0, 1.0, 0.0), "+x": (1.0, 0.0, 0.0), "-x": (-1.0, 0.0, 0.0)}
_N, _T = BAR.index("N"), BAR.index("T")
_LONGEST_JOINT = 1.5
SAME_SECTION = 0.006  # m: analysts type whole centimetres

BARE = Text("no element lies from x = {start} to {end}", "нет элементов от x = {start} до {end}")
AT_THE_FACE = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Where a finite element runs on beyond the member, the forces of its nearest section are carried to the "
        "member's end by their own shear, under a uniform load.",
        "Если конечный элемент выходит за конструкцию, усилия его ближайшего сечения приведены к её торцу по "
        "поперечной силе, при равномерной нагрузке.",
    ),
)


def load_bars(setting: Setting, placed: Placed) -> Loaded:
    bars = _Bars(setting, placed)
    of_axes, open_keys = distinct(bars.readings(), bars.effect)
    loaded = Loaded(open_keys=open_keys, differences=bars.differences(of_axes[0]))
    loaded.bare, loaded.doubled = bars.coverage()

    layouts, place_keys = _layouts(bars)
    loaded.open_keys |= place_keys
    readings = []
    for (rows, x, forces), reading in product(layouts, of_axes):
        matrices = bars.matrices(reading)[bars.owner(rows)]
        readings.append(force_rows(setting, rows, transformed(matrices, forces), BAR, x))
    loaded.readings = tuple(readings)
    if bars.carried:
        loaded.notes.append(AT_THE_FACE)
    return loaded


def _layouts(bars: _Bars) -> tuple[list[tuple[Index, Array, Array]], set[str]]:
    """The rows with their places, under each reading of where the sections lie."""
    conventions, mesh = bars.setting.conventions, bars.setting.run.mesh
    balanced = tuple(along for along, wrong in conventions.unbalanced.items() if not wrong[bars.elements].any())
    values = conventions.values | {"sections_along": balanced or conventions.values["sections_along"]}
    if not mesh.rigid_ends[bars.elements].any():
        values["sections_along"] = values["sections_along"][:1]
    layouts, keys = [], set()
    for along in values["sections_along"]:
        layouts.append(bars.rows(along, move_far=True))
        if bars.carried_far:
            layouts.append(bars.rows(along, move_far=False))
            keys.add(BETWEEN_SECTIONS)
    if len(values["sections_along"]) > 1:
        keys.add("sections_along")
    return layouts, keys


class _Bars:
    """The bars of one member. `carried` and `carried_far` tell what `rows` has had to do."""

    def __init__(self, setting: Setting, placed: Placed) -> None:
        self.setting, self.placed = setting, placed
        self.elements: Index = placed.pairs.element
        self.length = float(placed.box[1, 0])
        self.carried = self.carried_far = False
        mesh = setting.run.mesh
        self._x1 = mesh.elements.directions[self.elements]
        self._vertical = np.hypot(self._x1[:, 0], self._x1[:, 1]) < SQUARE_COSINE
        self._angles = setting.conventions.angles[self.elements]
        self._to_member = setting.pose.turned(np.eye(3)) @ placed.frame.axes.T
        self._forwards = np.sign((self._x1 @ self._to_member)[:, 0])
        self._turns: dict[tuple[object, ...], Array] = {}

    def owner(self, rows: Index) -> Index:
        """For rows of the run, the places of their bars among this member's."""
        order = np.argsort(self.elements)
        return order[np.searchsorted(self.elements[order], self.setting.run.combined.rows.element[rows])]

    def readings(self) -> list[Reading]:
        """Where the angle is not known, a section that is not square rules out the turns that do not fit."""
        by_default = self.setting.run.mesh.axes is None
        unknown = bool(np.isnan(self._angles).any())
        relevant = {
            "column_y": by_default and bool(self._vertical.any()),
            "downward_column_y": by_default and bool((self._vertical & (self._x1[:, 2] < 0)).any()),
            "angle_turns": unknown or bool(self._angles.any()),
            "bar_angle_deg": unknown,
        }
        readings = readings_of(self.setting.conventions.values, _AXES_KEYS, relevant)
        if not unknown:
            return readings
        B, H = self.setting.run.mesh.sizes[self.elements].T
        _, width, depth = np.ptp(self.placed.box, axis=0)
        telling = (np.abs(B - H) > SAME_SECTION) & (abs(width - depth) > SAME_SECTION)
        lies_along = (B > H) == (width > depth)

        def fits(reading: Reading) -> bool:
            return bool(((np.abs(np.cos(self._turn(reading))) > math.sqrt(0.5)) == lies_along)[telling].all())

        return list(filter(fits, readings)) or readings

    def _turn(self, reading: Reading) -> Array:
        """For each bar, the angle from the member's y to the bar's Y1, about the member's x."""
        key = tuple(reading[name] for name in ("column_y", "downward_column_y", "angle_turns", "bar_angle_deg"))
        if key not in self._turns:
            _, y, z = (self._unturned_y(reading) @ self._to_member).T
            stated = reading["bar_angle_deg"]
            on_member_axes = stated in ON_MEMBER_AXES
            angles = np.where(np.isnan(self._angles), 0.0 if on_member_axes else math.radians(stated), self._angles)
            turn = np.arctan2(z, y) + self._forwards * angles * (1 if reading["angle_turns"] == "y_to_z" else -1)
            if on_member_axes:
                quarters = np.rint(turn / (math.pi / 2)) + self._forwards * int(stated)
                turn = np.where(np.isnan(self._angles), quarters * math.pi / 2, turn)
            self._turns[key] = turn
        return self._turns[key]

    def _unturned_y(self, reading: Reading) -> Array:
        """Y1 in the analysis model. Z1 points upwards, unless the bar is vertical or the table gives it."""
        given = self.setting.run.mesh.axes
        if given is not None:
            return unit_rows(np.cross(given[self.elements], self._x1))
        is_reversed = (self._x1[:, 2] < 0) & (reading["downward_column_y"] == "opposite")
        of_column = np.where(is_reversed[:, None], -1.0, 1.0) * _COLUMN_Y[reading["column_y"]]
        return np.where(self._vertical[:, None], of_column, unit_rows(np.cross((0.0, 0.0, 1.0), self._x1)))

    def _moment_matrices(self, reading: Reading) -> Array:
        """(bars, 2, 2): from the program's My and Mz to the member's."""
        turn = self._turn(reading)
        cos, sin = np.cos(turn), np.sin(turn)
        of_my = self._forwards * (1 if reading["my_tension"] == "-z" else -1)
        of_mz = 1 if reading["mz_tension"] == "-y" else -1
        matrices = np.array([[of_my * cos, of_mz * sin], [-of_my * sin, of_mz * cos]]).transpose(2, 0, 1)
        # What is left by the rounding of coordinates would put a trace of one moment into the other.
        return np.where(np.abs(matrices) < SQUARE_COSINE / 10, 0.0, matrices)

    def effect(self, reading: Reading) -> tuple[str, bytes]:
        return reading["n_positive"], (self._moment_matrices(reading).round(2) + 0.0).tobytes()

    def matrices(self, reading: Reading) -> Array:
        """For each bar, from its forces with the shears as slopes to the member's."""
        matrices = np.zeros((len(self.elements), len(PLATE), len(PLATE)))
        matrices[:, _N, _N] = 1 if reading["n_positive"] == "tension" else -1
        matrices[:, _T, _T] = 1
        moments = self._moment_matrices(reading)
        for to, source in product(range(2), repeat=2):
            matrices[:, MOMENTS[to], MOMENTS[source]] = moments[:, to, source]
            matrices[:, SHEARS[to], SHEARS[source]] = moments[:, to, source] * self._forwards
        return matrices

    def rows(self, along: str, move_far: bool) -> tuple[Index, Array, Array]:
        """The run's rows, their x in the member, and their forces in the bars' own axes; in order of x."""
        parts: list[tuple[Index, Array, Array]] = []
        for element, corners in zip(self.elements.tolist(), self.placed.pairs.corners, strict=True):
            parts += self._rows_of(element, corners[0, 0], corners[1, 0], along, move_far)
        if not parts:
            return np.zeros(0, dtype=np.intp), np.zeros(0), self.setting.run.combined.forces[:0]
        rows, x, forces = (np.concatenate(each) for each in zip(*parts, strict=True))
        x = x.round(SIZE_DECIMALS).clip(0, self.length) + 0.0
        middles = self.placed.pairs.corners[self.owner(rows), :2, 0].mean(axis=1)
        order = np.lexsort((middles, x))  # at a node, the rows of the bar before it come first
        return rows[order], x[order], forces[order]

    def _rows_of(
        self, element: int, start: float, end: float, along: str, move_far: bool
    ) -> Iterator[tuple[Index, Array, Array]]:
        run, conventions = self.setting.run, self.setting.conventions
        rows = run.rows_of(element)
        if not len(rows):
            return
        forces = run.combined.forces[rows]
        forces[..., SHEARS] *= conventions.shear_signs
        per_metre = (end - start) / run.mesh.elements.sizes[element]
        stations = conventions.stations[along][rows]
        x = start + per_metre * stations
        inside = (x >= -STATION_ROUNDING) & (x <= self.length + STATION_ROUNDING)
        yield rows[inside], x[inside].clip(0, self.length), forces[inside]

        for face in (0.0, self.length):
            if not x.min() < face < x.max() or np.abs(x - face).min() <= STATION_ROUNDING:
                continue
            self.carried = True
            before, after = (np.flatnonzero(x == each) for each in (x[x < face].max(), x[x > face].min()))
            nearer, further = sorted((before, after), key=lambda section: abs(x[section[0]] - face))
            is_far = abs(x[nearer[0]] - face) > JOINT and not run.concurrent[rows].all()
            self.carried_far |= is_far
            for own, other in ((nearer, further), (further, nearer))[: 1 + is_far]:
                distance = (face - x[own[0]]) / per_metre * (move_far or not is_far)
                span = stations[other[0]] - stations[own[0]]
                changes = self._changes(rows[own], forces[own], rows[other], forces[other]) * distance / span
                yield (
                    rows[own],
                    np.full(len(own), face),
                    _carried(forces[own], changes, distance, run.concurrent[rows[own]]),
                )

    def _changes(self, rows: Index, forces: Array, other_rows: Index, other_forces: Array) -> Array:
        """How each row changes up to the other section: by its own combination, or in an envelope on average."""
        run = self.setting.run
        changes = np.broadcast_to(other_forces.mean(axis=0) - forces.mean(axis=0), forces.shape).copy()
        others = groups_of(run.combined.rows.case[other_rows])
        for place, case in enumerate(run.combined.rows.case[rows].tolist()):
            if run.cases[case].concurrent and case in others:
                changes[place] = other_forces[others[case][0]] - forces[place]
        return np.nan_to_num(changes)

    def coverage(self) -> tuple[Text | None, bool]:
        """The first stretch with no element, in words, and whether any has two."""
        x = self.placed.pairs.corners[:, :2, 0]
        covered = np.sort(x, axis=1).clip(0, self.length)
        gaps = cover.bare_stretches(covered, self.length, ())
        if gaps:
            gaps = cover.bare_stretches(covered, self.length, self._joints())
        bare = [BARE(start=units.m.of(round(start, 2)), end=units.m.of(round(end, 2))) for start, end in gaps]
        return next(iter(bare), None), cover.doubled_length(covered) > cover.END_GAP

    def _joints(self) -> list[tuple[float, float]]:
        """The stretches in which another member meets this one across its axis."""
        placed, joints = self.placed, []
        for other in self.setting.structure.framing.near(placed.member.solid.bounds, BESIDE):
            box = box_of(placed.frame.to_local(other.solid.vertices))
            start, end = box[:, 0].tolist()
            if other is not placed.member and end - start <= _LONGEST_JOINT and meet(box, grown(placed.box, BESIDE)):
                joints.append((start, end))
        return joints

    def differences(self, reading: Reading) -> set[Difference]:
        """A beam may have been analysed with the slab on it, or without the part that lies in the slab."""
        found = set()
        sizes, turns = self.setting.run.mesh.sizes[self.elements].tolist(), self._turn(reading).tolist()
        middles = self.placed.pairs.corners[:, :2, 0].clip(0, self.length).mean(axis=1).tolist()
        for (B, H), turn, x in zip(sizes, turns, middles, strict=True):
            if math.isnan(B + H):
                continue
            analysed = (B, H) if abs(math.cos(turn)) > math.sqrt(0.5) else (H, B)
            is_askew = abs(math.sin(2 * turn)) > math.sin(2 * SKEW_ANGLE) and abs(B - H) > SAME_SECTION
            width, depth = modelled = self._section_at(x)
            if _same(analysed, modelled) and not is_askew:
                continue
            if is_askew or not any(_same(analysed, (width, depth + slab)) for slab in self._slabs()):
                turned = _same(analysed, modelled) or _same(analysed, (depth, width))
                found.add(Difference(analysed, (round(width, PLACE_DECIMALS), round(depth, PLACE_DECIMALS)), turned))
        return found

    def _section_at(self, x: float) -> tuple[float, float]:
        solid = self.placed.member.solid
        length, width, depth = np.ptp(self.placed.box, axis=0).tolist()
        if not math.isclose(solid.volume, length * width * depth, rel_tol=SQUARE_COSINE):
            section = solid.section(self.placed.frame, x)
            if not section.is_empty:
                left, bottom, right, top = section.bounds
                return right - left, top - bottom
        return width, depth

    def _slabs(self) -> list[float]:
        member = self.placed.member
        others = [contact.other for contact in self.setting.structure.framing.contacts(member)]
        slabs = [other.thickness for other in others if other.kind is Kind.SLAB and other.thickness]
        return [*slabs, *(-each for each in slabs)] if member.kind is Kind.BEAM else []


def _same(first: tuple[float, float], second: tuple[float, float]) -> bool:
    return all(abs(a - b) <= SAME_SECTION for a, b in zip(first, second, strict=True))


def _carried(forces: Array, changes: Array, distance: float, concurrent: Mask) -> Array:
    """The forces a `distance` further along. In an envelope only the moments change, as the rest is not known to."""
    carried = forces + changes * concurrent[:, None, None]
    mean_shears = np.nan_to_num(forces[..., SHEARS]) + changes[..., SHEARS] / 2
    carried[..., MOMENTS] = forces[..., MOMENTS] + mean_shears * distance
    return carried
