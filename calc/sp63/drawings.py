"""Figures of a reinforced concrete member."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from calc.core import Text
from calc.core.figure import Arrow, Chart, Dimension, Disc, Drawing, Line, Pen, Region, Series, Shape, Table
from calc.core.units import kN, kNm, mm, one
from calc.member.sections import Reinforced, strains
from calc.member.strength import Trial
from calc.sp63.bar_marks import bar_marks, side_distance
from calc.sp63.design import Basis, Station
from geometry.solids import triangles

CASES_SHOWN = 30
_RAYS = np.array([-0.3, -0.15, *np.linspace(0, 0.93, 18) ** 1.5])  # from pure tension at -1 to pure compression at 1

SECTION = Text("Section at {place}, seen against x", "Сечение при {place}, вид навстречу оси x")
AT_FAILURE = Text(
    "Section at {place}, seen against x, with the compressed zone at failure",
    "Сечение при {place}, вид навстречу оси x, со сжатой зоной в предельном состоянии",
)
ACTING = Text("acting", "действующие усилия")
INTERACTION = Text("N–M capacity in the plane of the governing moment", "Область прочности N–M в плоскости момента")
CAPACITY = Text("capacity", "несущая способность")
CASES = Text(
    "Load cases, the worst first; moments include eccentricity and deflection",
    "Загружения по убыванию использования; моменты даны с учётом эксцентриситета и прогиба",
)
CASE, PLACE, USAGE = Text("Case", "Загружение"), Text("Place", "Сечение"), Text("Utilisation", "Использование")


def regions(shape: triangles.Region, pen: Pen) -> list[Shape]:
    """Any polygons as shapes of a drawing."""
    parts = [part for part in shapely.get_parts(shape) if part.geom_type == "Polygon" and not part.is_empty]
    return [Region([list(ring.coords) for ring in shapely.get_rings(part)], pen) for part in parts]


def section(station: Station, trial: Trial | None = None) -> Drawing:
    """Bars that develop nothing at this section are drawn hollow."""
    outline = station.outline
    (y0, z0), (y1, z1) = outline.bounds.tolist()
    margin = 0.15 * float(outline.size.max())
    shapes = regions(outline.shape, Pen.CONCRETE)
    failure = trial is not None and trial.plane is not None and 0 < trial.factor < math.inf
    if trial and trial.plane is not None and failure:
        slope = trial.plane[:0:-1]
        size, extreme = math.hypot(*slope), -strains(trial.plane, outline.edges[:, 0]).min()
        if extreme > 0:
            depth = min(extreme / size, 2 * float(outline.size.sum())) if size else 0.0
            shapes += regions(outline.strip(slope / size, depth) if size else outline.shape, Pen.COMPRESSION)
    shapes += [Disc((b.y, b.z), b.diameter / 2, Pen.BAR if b.tension else Pen.GHOST) for b in station.bars]
    shapes += [Line([(y0 - margin / 3, 0), (0, 0), (0, z0 - margin / 3)], Pen.AXIS)]
    shapes += [Arrow((0, 0), (y1 + margin, 0), "y", Pen.AXIS), Arrow((0, 0), (0, z1 + margin), "z", Pen.AXIS)]
    shapes += [Dimension((y1, z0), (y0, z0), margin, mm.of(round(y1 - y0, 4)))]
    shapes += [Dimension((y0, z0), (y0, z1), margin, mm.of(round(z1 - z0, 4)))]
    shapes += bar_marks(station.bars, outline.bounds, y1 + 1.6 * margin, y1)
    shapes += side_distance(station.bars, outline.bounds, margin / 2)
    return Drawing((AT_FAILURE if failure else SECTION)(place=station.place), shapes)


def interaction(basis: Basis, trials: Sequence[Trial]) -> list[Chart]:
    """For the governing section, if it has an axial force."""
    first = trials[0]
    N, My, Mz = first.forces
    if not N or not first.station.areas.any():
        return []
    station, angle = first.station, math.atan2(Mz, My)
    pull, push = Reinforced(basis).capacities([(station, ((1, 0, 0), (-1, 0, 0)))], first.long_term)[0].tolist()
    if not (pull > 0 and push > 0):
        return []
    # Rays from the origin, spread by the rough size of the curve.
    turns = math.pi / 2 * (1 + _RAYS)
    depth = float(station.outline.size @ np.abs([math.sin(angle), math.cos(angle)]))
    rays = np.column_stack([(pull + push) * depth / 10 * np.sin(turns), np.where(turns < math.pi / 2, pull, push)])
    rays[:, 1] *= np.cos(turns)
    loads = np.column_stack([rays[:, 1], np.outer(rays[:, 0], (math.cos(angle), math.sin(angle)))])
    solved = Reinforced(basis).ultimate([station] * len(rays), loads, first.long_term)
    points = np.vstack([(0, pull), (rays * solved.factor[:, None])[solved.converged], (0, -push)])
    series = [
        Series(CAPACITY, [(M, N) for M, N in points.tolist()], Pen.CAPACITY),
        Series(ACTING, [(math.hypot(My, Mz), N)], Pen.LOAD, "dots"),
    ]
    return [Chart(INTERACTION, ("M", kNm), ("N", kN), series)]


def cases(trials: Sequence[Trial]) -> Table:
    """The worst trial of each case."""
    worst: dict[tuple[str | Text, str], Trial] = {}
    for trial in trials:
        worst.setdefault((trial.load.case, trial.load.strip), trial)
    forces = [("N", kN), ("M", kNm)] if trials[0].load.strip else [("N", kN), ("My", kNm), ("Mz", kNm)]
    rows = [
        (case, t.station.place, *t.forces[: len(forces)], 1 / t.shown.factor if t.shown.factor else None)
        for (case, _), t in list(worst.items())[:CASES_SHOWN]
    ]
    return Table(CASES, [(CASE, one), (PLACE, one), *forces, (USAGE, one)], rows)
