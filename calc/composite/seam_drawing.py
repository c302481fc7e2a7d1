"""A short length of a beam seen from the side, with its slab, decking and connectors; and connectors in a section."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from calc.composite.connectors import Deck, Stud
from calc.composite.fixings import Fixing, Rows
from calc.composite.section import Cut
from calc.core import Text
from calc.core.figure import Dimension, Drawing, Label, Line, Pen, Point, Region, Shape
from calc.core.units import mm

_ROWS_DRAWN = 4
_USUAL_HEIGHT, _USUAL_WIDTH = 0.08, 0.02  # of a connector that is drawn as a mark only
_RIB_SPLAY = 0.15  # of the height of a deck; the job gives only a rib's mean width

SEAM = Text("The slab and its connectors, seen from the side", "Плита и упоры, вид сбоку")
STUDS = Text("studs Ø{diameter}×{height}, {count} in a row", "стад-болты Ø{diameter}×{height}, в ряду {count}")
OTHERS = Text("connectors (not to scale), {count} in a row", "упоры (условно), в ряду {count}")
DECK = Text("decking\nmean width of a rib {width}", "профнастил\nсредняя ширина гофра {width}")


def seam_drawing(cut: Cut, rows: Rows | None, deck: Deck | None) -> list[Drawing]:
    """The first rows of connectors on a top flange. None if they stand elsewhere."""
    flange = float(cut.shapes.steel.bounds[1, 1])
    soffit, top = cut.shapes.concrete.bounds[:, 1].tolist()
    if rows is None or top <= flange or any(fixing.on_web for fixing in rows.fixings[0]):
        return []
    places = rows.x[:_ROWS_DRAWN].tolist()
    pitch = places[1] - places[0] if len(places) > 1 else 2 * (top - flange)
    start, end, margin = places[0] - pitch / 2, places[-1] + pitch / 2, 0.35 * (top - flange)
    underside = [(start, flange), (end, flange)]
    shapes: list[Shape] = []
    if deck:
        underside = _ribs(deck, places[0], start, end, flange, deck.pitch or pitch) if deck.across else underside
        shapes.append(Label(((start + end) / 2, flange - 2.6 * margin), DECK(width=mm.of(deck.rib_width))))
        shapes.append(Dimension((start, flange), (start, flange + deck.height), margin, mm.of(deck.height)))
    shapes.append(Region([[*underside, (end, top), (start, top)]], Pen.CONCRETE))
    if deck:
        along = [(start, flange + deck.height), (end, flange + deck.height)]
        shapes.append(Line(underside, Pen.STEEL) if deck.across else Line(along, Pen.GHOST))
    thickness = max(cut.shapes.i.flanges) if cut.shapes.i else margin / 3
    shapes.append(_box(start, end, flange - thickness, flange))
    for x, row in zip(places, rows.fixings, strict=False):
        shapes += _connector(row[0], x, flange)
    shapes.append(Dimension((end, top), (end, flange), margin, mm.of(round(top - flange, 4))))
    if len(places) > 1:
        shapes.append(Dimension((places[1], flange), (places[0], flange), 1.5 * margin, mm.of(round(pitch, 4))))
    shapes.append(Label(((start + end) / 2, max(top, soffit) + margin / 2), _named(rows.fixings[0])))
    return [Drawing(SEAM, shapes)]


def in_section(cut: Cut, rows: Rows | None, deck: Deck | None) -> Iterator[Shape]:
    """The connectors of one row on a top flange, and the ribs of the decking beside them, dashed."""
    steel = cut.shapes.steel
    (left, _), (right, flange) = steel.bounds.tolist()
    if rows is None or cut.shapes.concrete.bounds[1, 1] <= flange:
        return
    for fixing in rows.fixings[0]:
        if not fixing.on_web:
            yield from _connector(fixing, (left + right) / 2 + fixing.y, flange)
    if deck:
        reach, level = (right - left) / 2, flange + deck.height
        corners = [(left - reach, level), (left - reach, flange), (right + reach, flange), (right + reach, level)]
        yield Line(corners, Pen.GHOST)


def _box(left: float, right: float, bottom: float, top: float) -> Region:
    return Region([[(left, bottom), (right, bottom), (right, top), (left, top)]], Pen.STEEL)


def _connector(fixing: Fixing, place: float, flange: float) -> list[Shape]:
    stud = fixing.connector
    if not isinstance(stud, Stud):
        return [_box(place - _USUAL_WIDTH / 2, place + _USUAL_WIDTH / 2, flange, flange + _USUAL_HEIGHT)]
    radius, top = stud.diameter / 2, flange + stud.height
    shank = _box(place - radius, place + radius, flange, top)
    return [shank, _box(place - 1.6 * radius, place + 1.6 * radius, top - radius, top)]


def _ribs(deck: Deck, first: float, start: float, end: float, flange: float, pitch: float) -> list[Point]:
    """The underside of the slab, with a rib at the first row."""
    half, splay, crest = deck.rib_width / 2, _RIB_SPLAY * deck.height, flange + deck.height
    points = [(start, crest)]
    x = first
    while x + half + splay <= end:
        if x - half - splay >= start:
            points += [(x - half - splay, crest), (x - half + splay, flange)]
            points += [(x + half - splay, flange), (x + half + splay, crest)]
        x += pitch
    return [*points, (end, crest)]


def _named(row: Sequence[Fixing]) -> Text:
    stud = row[0].connector
    if isinstance(stud, Stud):
        return STUDS(diameter=mm.of(stud.diameter).shown, height=mm.of(stud.height).shown, count=len(row))
    return OTHERS(count=len(row))
