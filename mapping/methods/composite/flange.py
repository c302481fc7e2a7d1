"""The part of a slab that works with a beam: its width from span and spacing, less any ribs of a deck.

Unless the job gives the width, each side of the beam is measured apart: how far the slab runs, how thin it is near the
beam, and how far off the next beam or wall is. The guide's rule (`calc.composite.widths`) gives that side's width.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from calc.composite import widths
from calc.composite.connectors import Deck
from calc.core import Origin, Sheet, Text
from calc.core.units import m, mm
from geometry.members.section_outline import Outline
from geometry.members.strips import joined_section, levels, ribs_of, stretches
from geometry.solids.boxes import box_of
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import COORDINATE_DECIMALS, LENGTH_DECIMALS, OVERLAY_GRID, SIZE_NOISE
from ifc_io.model import Kind, Member
from mapping.concrete.body import Body
from mapping.methods.composite.entry import Composite
from mapping.methods.composite.recognise import DEEPEST_DECK, TOUCHES
from mapping.structure.framing import Framing

_FARTHEST_NEIGHBOUR = 12.0
_SHORTEST_SPAN = 0.15  # of the length: a support nearer than this to an end belongs to that end
_LONGEST_OVERHANG = 2.0  # however long the beam, a support any further from its end is between spans
_NEAR = 0.05  # a neighbour may be drawn this far short
FAR = 1e3  # beyond any section

SPAN = Text("Span, for the slab's width", "Пролёт для назначения ширины плиты")
GIVEN_WIDTH = Text("Effective slab width", "Расчётная ширина плиты")


@dataclass(frozen=True, slots=True)
class Window:
    """The concrete that counts lies between `left` and `right`, and between `floor` and `ceiling`."""

    left: float
    right: float
    floor: float = -FAR
    ceiling: float = FAR

    def trim(self, shape: Region) -> Region:
        return areas_of(
            shape.intersection(shapely.box(self.left, self.floor, self.right, self.ceiling), grid_size=OVERLAY_GRID)
        )


def deck_of(
    solids: Sequence[Solid], frame: Frame, length: float, section: Region, steel: Outline
) -> tuple[Deck, float] | None:
    """The ribs of a slab that is modelled with them, and the level above which it is solid."""
    centre, top = float(steel.centroid[0]), float(steel.bounds[1, 1])
    along = stretches(solids, frame, length)
    soffits = np.array([levels(joined_section(solids, frame, (a + b) / 2), centre)[0] for a, b in along])
    across, ribs = True, ribs_of(np.array([0.0, *(b for _, b in along)]), soffits)
    if ribs is None:
        edges = np.unique(shapely.get_coordinates(section)[:, 0].round(COORDINATE_DECIMALS))
        edges = edges[np.abs(edges - centre) < 1.5]
        across, ribs = False, ribs_of(edges, np.array([levels(section, y)[0] for y in (edges[1:] + edges[:-1]) / 2]))
    if ribs is None or not top < ribs.crest <= top + DEEPEST_DECK:
        return None
    height, width, pitch = (round(size, COORDINATE_DECIMALS) for size in (ribs.height, ribs.width, ribs.pitch))
    return Deck(height, width, across, pitch), ribs.crest


class Flange:
    """The slab beside one beam of the model."""

    def __init__(self, framing: Framing, beam: Member, body: Body, settings: Composite) -> None:
        self._framing, self._beam, self._settings = framing, beam, settings
        self._frame, self._length = body.frame, body.length
        self._supports = body.holds.supports if body.holds else ()

    def window(self, sheet: Sheet, section: Region, centre: float, rib: float, encased: bool) -> Window:
        """The effective width of `section`, which is all the concrete at mid-length.

        `rib` is the width of the steel's flange or of the encasement's web, and `centre` the y of its middle.
        """
        y0, z0, y1, z1 = section.bounds
        edges = centre - y0, y1 - centre
        if (given := self._settings.slab_width_m) is not None:
            whole = max(sheet.put("b_sl", given, mm, GIVEN_WIDTH, Origin.JOB), rib)
            left = min(edges[0], max(whole / 2, whole - edges[1]))
            return Window(centre - left, centre + whole - left)
        span = self._settings.span_m or self._span()
        sheet.put("l", span, m, SPAN, Origin.JOB if self._settings.span_m else Origin.MODEL)
        found = []
        for number, (sign, edge) in enumerate(zip((-1, 1), edges, strict=True)):
            probes = centre + sign * np.linspace(rib / 2, min(edge, rib / 2 + 0.9), 9)[2:-1]
            depths = []
            for y in probes.tolist():
                under, over = levels(section, y)
                if over > under:
                    depths.append(over - under)
            if edge <= rib / 2 + SIZE_NOISE or not depths:
                found.append(edge)
                continue
            side = widths.Side(edge, self._spacing(centre, sign, edge, rib, z0, z1))
            thickness = round(min(depths), LENGTH_DECIMALS)
            if encased:
                found.append(widths.of_tee(sheet, f"b_{number + 1}", side, rib, z1 - z0, thickness, span))
            else:
                found.append(widths.over_steel(sheet, f"b_{number + 1}", side, rib, thickness, span))
        return Window(centre - found[0], centre + found[1])

    def _span(self) -> float:
        """The member's length, or its shortest span where columns, walls or girders carry it between its ends."""
        length, held = self._length, []
        for support in self._supports:
            start, end = support.x
            middle, near_an_end = (start + end) / 2, min(_SHORTEST_SPAN * length, _LONGEST_OVERHANG)
            counts = not (support.doubtful and support.kind is Kind.BEAM) and end - start < 0.3 * length
            if counts and near_an_end < middle < length - near_an_end:
                held.append(middle)
        spans = np.diff([0.0, *sorted(held), length])
        return round(float(spans[spans > 0.5].min(initial=length)), 3)

    def _spacing(self, centre: float, sign: int, edge: float, rib: float, z0: float, z1: float) -> float | None:
        """To the nearest beam or wall that runs beside this one under the same slab."""
        frame, middle = self._frame, self._length / 2
        reach = min(edge + 0.3, _FARTHEST_NEIGHBOUR)
        lowest = z0 - DEEPEST_DECK
        corners = list(product([middle], (centre, centre + sign * reach), (lowest, z1)))
        found = []
        for other in self._framing.near(box_of(frame.to_world(corners)), _NEAR):
            parallel = abs(other.frame.axes[0] @ frame.axes[0]) > 0.95
            if other is self._beam or other.kind not in (Kind.BEAM, Kind.WALL, Kind.OTHER) or not parallel:
                continue
            (start, left, bottom), (end, right, top) = box_of(frame.to_local(other.solid.vertices)).tolist()
            away = sign * ((left + right) / 2 - centre)
            under_the_slab = top > lowest and bottom < z1 - TOUCHES
            if start < middle < end and rib / 2 < away <= reach and under_the_slab:
                found.append(round(away, COORDINATE_DECIMALS))
        return min(found, default=None)
