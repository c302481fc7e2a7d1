"""A beam whose top was cut away by its slab, as Revit joins them: the stirrups show how deep the beam really is."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from calc.core import Note, NoteKind, Text
from geometry.cuts import Cuts
from geometry.embedding import spans_inside
from geometry.frame import Frame
from geometry.solid import Solid
from ifc_io.model import Embedded, Kind, Member, Model

_CONTACT = 0.002
_SLACK = 0.001

WITH_SLAB = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The stirrups carry on into the slab, so the slab over the beam's width, with its bars, is part of the "
        "section. The weaker of the two concretes is used, and the overhangs are left out.",
        "Хомуты заходят в плиту, поэтому участок плиты на ширину балки вместе с его стержнями включён в сечение. "
        "Принят более слабый из двух бетонов; свесы полки не учтены.",
    ),
)


@dataclass(frozen=True, slots=True)
class Rib:
    solid: Solid
    frame: Frame
    embedded: tuple[Embedded, ...]
    slabs: tuple[Member, ...]


def rib_of(beam: Member, frame: Frame, length: float, model: Model, usable: Callable[[Member], bool]) -> Rib | None:
    """None unless stirrups tie the beam to slabs that fill the same area above or below it from end to end."""
    shared = [each for each in model.embedded[beam] if len(model.hosts[each.bar]) > 1] if beam.kind is Kind.BEAM else []
    stirrups = [
        each for each in shared if 0.4 <= each.share < 0.98 and np.ptp(each.bar.rod.points @ frame.axes[0]) < 0.1
    ]
    hosts = (host for each in stirrups for host, _ in model.hosts[each.bar])
    slabs = tuple(host for host in dict.fromkeys(hosts) if host.kind is Kind.SLAB and usable(host))
    if len(stirrups) < 3 or not slabs:
        return None
    own = Cuts(beam.solid, frame)
    outline = own.at(length / 2)
    if outline is None:
        return None
    (y0, z0), (y1, z1) = outline.bounds.tolist()
    band = shapely.box(y0, z0 - 1, y1, z1 + 1)
    breaks = np.unique(np.clip([0, length, *(x for slab in slabs for x in slab.solid.breaks(frame))], 0, length))
    middles = ((breaks[1:] + breaks[:-1]) / 2)[np.diff(breaks) > _CONTACT].tolist()
    cuts = [shapely.union_all([slab.solid.section(frame, x) for slab in slabs]) for x in middles]
    added = shapely.intersection_all([band, *cuts])
    joined = shapely.union_all(shapely.buffer([outline.shape, added], _CONTACT, join_style="mitre"))
    joined = joined.buffer(-_CONTACT, join_style="mitre").simplify(1e-6)
    if joined.geom_type != "Polygon" or joined.area < 1.01 * outline.area:
        return None
    if own.only:
        solid = Solid.extruded(joined, frame, length)
    else:
        solid = Solid.union([beam.solid, Solid.extruded(joined.difference(outline.shape), frame, length)])
    bars = list(dict.fromkeys(each.bar for member in (beam, *slabs) for each in model.embedded[member]))
    spans = spans_inside(solid, [bar.rod for bar in bars], _SLACK)
    centred = replace(frame, origin=frame.to_world([0.0, joined.centroid.x, joined.centroid.y]))
    return Rib(solid, centred, tuple(Embedded(bars[i], spans[i]) for i in sorted(spans)), slabs)
