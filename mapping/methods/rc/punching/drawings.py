"""The figures of punching: a joint with its contours, a plate with its joints, and the table of them."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from calc.core import Status, Text
from calc.core.figure import Arrow, Caption, Dimension, Disc, Drawing, Label, Line, Pen, Shape, Table
from calc.core.units import Quantity, Unit, kN, kNm, mm, one
from calc.sp63.design import LONG_PART
from calc.sp63.drawings import CASE, USAGE, regions
from calc.sp63.punching import PUNCHING
from geometry.solids.triangles import Region
from geometry.structure.punching import segments_of
from geometry.tolerances import PLACE_DECIMALS, SAME_PLACE, SIZE_NOISE
from mapping.methods.rc.punching.verdict import OPENING_REACH, Trial, Verdict

_LABELLED = 40  # on a plan with more joints, only the worst have their figure written

CONTOUR = Text("Punching contour at {place}", "Расчётный контур продавливания: {place}")
LENGTHS = Text("u = {u}, h0 = {h_0}", "u = {u}, h0 = {h_0}")
OUTER_LENGTH = Text("beyond the links, u = {u}", "за границей арматуры u = {u}")
PLAN = Text("Utilisation in punching", "Коэффициенты использования по продавливанию")
TABLE = Text("Punching at each place", "Продавливание по местам опирания")
PLACE, KIND, VERDICT = Text("Place", "Место"), Text("Contour", "Контур"), Text("Verdict", "Вывод")
CLOSED, OPEN = Text("closed", "замкнутый"), Text("open", "незамкнутый")
CUT, BEYOND = Text("at an opening", "у отверстия"), Text("beyond the links", "за границей арматуры")


def contour(verdicts: Sequence[Verdict]) -> Drawing:
    """One joint from above. Free edges are drawn; where the plate goes on, it is not outlined."""
    verdicts = sorted(verdicts, key=lambda verdict: verdict.rule is not PUNCHING)
    joint, inner = verdicts[0].joint, verdicts[0].trial
    pyramid = inner.pyramid
    openings = joint.plan.openings_near(pyramid.area, OPENING_REACH * pyramid.h) if inner.contour.cut else []
    seen = shapely.GeometryCollection([pyramid.area, *(each.trial.contour.line for each in verdicts), *openings])
    margin = 0.3 * max(float(np.ptp(np.reshape(seen.bounds, (2, 2)), axis=0).max()), pyramid.h_0)
    window = seen.envelope.buffer(margin, join_style="mitre")
    left, bottom, right, top = window.bounds

    shapes = regions(joint.plan.region.intersection(window), Pen.GHOST)
    edges = joint.plan.region.boundary.intersection(window)
    shapes += [Line(piece.tolist()) for piece in segments_of(edges)] if edges.length else []
    for each in reversed(joint.pyramids):
        if each is pyramid or each is joint.pyramids[0]:
            shapes += regions(each.area, Pen.CONCRETE)
    for opening in openings:
        corners = shapely.get_coordinates(opening)
        angles = np.unwrap(np.arctan2(corners[:, 1], corners[:, 0]))
        shapes += [Line([(0.0, 0.0), tuple(corners[index])], Pen.AXIS) for index in (angles.argmin(), angles.argmax())]
    if pyramid.links:
        shapes += [Disc((x, y), margin / 45) for x, y in pyramid.links.places.tolist()]
        shapes += regions(pyramid.links.zone, Pen.GHOST) if not len(pyramid.links.places) else []
    for verdict in verdicts:
        lines = shapely.get_parts(shapely.line_merge(verdict.trial.contour.line))
        shapes += [Line(list(line.coords), _pen(verdict)) for line in lines]
    x, y = inner.perimeter.e
    if math.hypot(x, y) > SAME_PLACE:
        shapes.append(Disc((x, y), margin / 20, _pen(verdicts[0])))
    shapes += [Arrow((0, 0), (right, 0), "x", Pen.AXIS), Arrow((0, 0), (0, top), "y", Pen.AXIS)]
    shapes += _sizes(inner, left, bottom, margin / 3)
    captions = [LENGTHS(u=_size(inner.perimeter.u), h_0=_size(pyramid.h_0))]
    captions += [OUTER_LENGTH(u=_size(each.trial.perimeter.u)) for each in verdicts[1:]]
    for number, caption in enumerate(captions):
        shapes.append(Label(((left + right) / 2, bottom - margin * (0.8 + 0.35 * number)), caption))
    return Drawing(CONTOUR(place=joint.name), shapes)


def _sizes(trial: Trial, left: float, bottom: float, gap: float) -> list[Shape]:
    x0, y0, x1, y1 = trial.contour.line.bounds
    shapes: list[Shape] = []
    if x1 - x0 > SIZE_NOISE:
        shapes.append(Dimension((x1, y0), (x0, y0), y0 - bottom + gap, _size(x1 - x0)))
    if y1 - y0 > SIZE_NOISE:
        shapes.append(Dimension((x0, y0), (x0, y1), x0 - left + gap, _size(y1 - y0)))
    return shapes


def _size(length: float) -> Quantity:
    return mm.of(round(length, PLACE_DECIMALS))


def _pen(verdict: Verdict) -> Pen:
    return Pen.CAPACITY if verdict.status is Status.PASS else Pen.ALERT


def plan(outline: Region, joints: Sequence[tuple[Verdict, Region]]) -> Drawing:
    """`joints` come worst first, each with its loaded area."""
    shapes = regions(outline, Pen.CONCRETE)
    size = float(np.ptp(np.reshape(outline.bounds, (2, 2)), axis=0).max())
    for number, (verdict, area) in enumerate(joints):
        shapes.append(Line(list(area.convex_hull.exterior.coords), _pen(verdict)))
        if number < _LABELLED:
            figure = one.of(math.ceil(round(verdict.trial.utilisation * 100, PLACE_DECIMALS)) / 100)
            shapes.append(Label((area.centroid.x, area.bounds[3] + size / 50), figure, pen=_pen(verdict)))
    return Drawing(PLAN, shapes)


def table(verdicts: Sequence[Verdict]) -> Table:
    rows: list[list[float | Caption | None]] = []
    for verdict in verdicts:
        trial = verdict.trial
        case = LONG_PART(case=trial.load.case) if trial.load.long_term else trial.load.case
        moments = [each if math.isfinite(each) else None for each in trial.push.M]
        F, status = trial.push.N * (1 - trial.push.relief), verdict.status
        sizes = [trial.perimeter.u, trial.perimeter.h_0]
        words = Text(status.render("en"), status.render("ru"))
        rows.append([verdict.joint.name, _kind(verdict), case, F, *moments, *sizes, trial.utilisation, words])
    columns: list[tuple[Caption, Unit]] = [(PLACE, one), (KIND, one), (CASE, one), ("F", kN)]
    columns += [("Mx,loc", kNm), ("My,loc", kNm), ("u", mm), ("h0", mm), (USAGE, one), (VERDICT, one)]
    return Table(TABLE, columns, rows)


def _kind(verdict: Verdict) -> Text:
    if verdict.rule is not PUNCHING:
        return BEYOND
    if verdict.trial.contour.cut:
        return CUT
    return OPEN if verdict.trial.contour.open else CLOSED
