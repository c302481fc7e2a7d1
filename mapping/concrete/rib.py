"""A beam whose top was cut away by its slab, as Revit joins them: the stirrups show how deep the beam really is."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from calc.core import Note, NoteKind, Text
from geometry.members.cuts import Cuts
from geometry.members.section_outline import Outline
from geometry.rebar.embedding import spans_inside
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import Region
from ifc_io.model import Embedded, Kind, Member, Model

_CONTACT = 0.002
_SLACK = 0.001
_TIED = 0.75  # the slab works with the beam up to this far from a stirrup that joins them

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
    """None unless stirrups tie the beam to slabs above or below it."""
    shared = [each for each in model.embedded[beam] if len(model.hosts[each.bar]) > 1] if beam.kind is Kind.BEAM else []
    stirrups = [
        each for each in shared if 0.15 <= each.share < 0.98 and np.ptp(each.bar.rod.points @ frame.axes[0]) < 0.1
    ]
    hosts = (host for each in stirrups for host, _ in model.hosts[each.bar])
    slabs = tuple(host for host in dict.fromkeys(hosts) if host.kind is Kind.SLAB and usable(host))
    if len(stirrups) < 3 or not slabs:
        return None
    own = Cuts(beam.solid, frame)
    tied = np.array([(each.bar.rod.points[0] - frame.origin) @ frame.axes[0] for each in stirrups])
    edges = [*(a for a, _, _ in own.stretches), *(x for slab in slabs for x in slab.solid.breaks(frame))]
    breaks = np.unique(np.clip([0, length, *edges, *_untied(tied)], 0, length).round(6)).tolist()
    parts = []
    for a, b in pairwise(breaks):
        if b - a > _CONTACT and (outline := own.at((a + b) / 2)):
            near = np.abs(tied - (a + b) / 2).min() <= _TIED
            parts.append((a, b, outline.shape, _joined(outline, slabs if near else (), frame, (a + b) / 2)))
    if all(whole is shape for _, _, shape, whole in parts):
        return None
    joined = next(whole for _, b, _, whole in parts if b >= min(length / 2, parts[-1][1]))
    prismatic = all(same for _, _, same in own.stretches)
    if prismatic and all(shapely.hausdorff_distance(whole, joined) < 1e-5 for *_, whole in parts):
        solid = Solid.extruded(joined, frame, length)
    else:
        added = [
            Solid.extruded(piece, frame.moved(x=a), b - a)
            for a, b, shape, whole in parts
            for piece in shapely.get_parts(whole.difference(shape, grid_size=1e-6))
            if piece.area > 1e-4
        ]
        solid = Solid.union([beam.solid, *added])
    bars = list(dict.fromkeys(each.bar for member in (beam, *slabs) for each in model.embedded[member]))
    spans = spans_inside(solid, [bar.rod for bar in bars], _SLACK)
    centred = replace(frame, origin=frame.to_world([0.0, joined.centroid.x, joined.centroid.y]))
    return Rib(solid, centred, tuple(Embedded(bars[i], spans[i]) for i in sorted(spans)), slabs)


def _untied(tied: Array) -> list[float]:
    """The ends of the stretches that are too far from any of these stirrups."""
    x = [-np.inf, *np.sort(tied).tolist(), np.inf]
    return [end for a, b in pairwise(x) if b - a > 2 * _TIED for end in (a + _TIED, b - _TIED)]


def _joined(outline: Outline, slabs: tuple[Member, ...], frame: Frame, x: float) -> Region:
    """The section with the slab over its width, or the section itself where no slab touches it."""
    (y0, z0), (y1, z1) = outline.bounds.tolist()
    band = shapely.box(y0, z0 - 1, y1, z1 + 1)
    added = [slab.solid.section(frame, x).intersection(band, grid_size=1e-6) for slab in slabs]
    pieces = [piece for piece in shapely.get_parts([outline.shape, *added]) if piece.area > 1e-6]
    joined = shapely.union_all(shapely.buffer(pieces, _CONTACT, join_style="mitre"))
    joined = joined.buffer(-_CONTACT, join_style="mitre").simplify(2e-6)
    return joined if joined.geom_type == "Polygon" and joined.area > 1.01 * outline.area else outline.shape
