"""A beam whose top was cut away by its slab, as Revit joins them: the stirrups show how deep the beam really is.

Stirrups that lie partly in the beam and partly in a slab tie the two. The beam is divided wherever either changes, and
near such stirrups each stretch gains the slab over its own width. The bars of both are then found in the joined body.
"""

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
from geometry.tolerances import (
    CONTACT_GAP,
    COORDINATE_NOISE,
    LENGTH_DECIMALS,
    ROUNDED_GRID,
    SAME_PLACE,
    SLIVER_AREA,
    SPECK_AREA,
    STRAIGHT_EDGE,
)
from ifc_io.model import Embedded, Kind, Member, Model

_LEAST_SHARE, _MOST_SHARE = 0.15, 0.98  # of its length that a stirrup which ties the two has in the beam
_FLAT = 0.1  # a bar that takes up less of the beam's length is a stirrup
_FEWEST_STIRRUPS = 3
_LEAST_GAIN = 1.01  # a slab that adds less to the area only grazes the beam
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


@dataclass(frozen=True, slots=True)
class _Stretch:
    """A length of the beam with its `own` section, and that `with_slab`, which is `own` where no slab is tied to it."""

    start: float
    end: float
    own: Region
    with_slab: Region


def rib_of(beam: Member, frame: Frame, length: float, model: Model, usable: Callable[[Member], bool]) -> Rib | None:
    """None unless stirrups tie the beam to slabs above or below it."""
    if beam.kind is not Kind.BEAM:
        return None
    stirrups = [each.bar for each in model.embedded[beam] if _is_shared_stirrup(each, frame, model)]
    hosts: list[Member] = []
    for stirrup in stirrups:
        hosts += [host for host, _ in model.hosts[stirrup]]
    slabs = tuple(host for host in dict.fromkeys(hosts) if host.kind is Kind.SLAB and usable(host))
    if len(stirrups) < _FEWEST_STIRRUPS or not slabs:
        return None

    cuts = Cuts(beam.solid, frame)
    tied_at = np.array([(stirrup.rod.points[0] - frame.origin) @ frame.axes[0] for stirrup in stirrups])
    stretches = _stretches(cuts, frame, length, slabs, tied_at)
    if all(stretch.with_slab is stretch.own for stretch in stretches):
        return None
    middle = next((stretch for stretch in stretches if stretch.end >= length / 2), stretches[-1]).with_slab
    prismatic = all(same for _, _, same in cuts.stretches)
    if prismatic and all(shapely.hausdorff_distance(each.with_slab, middle) < COORDINATE_NOISE for each in stretches):
        solid = Solid.extruded(middle, frame, length)
    else:
        solid = Solid.union([beam.solid, *_slab_parts(stretches, frame)])
    centred = replace(frame, origin=frame.to_world([0.0, middle.centroid.x, middle.centroid.y]))
    return Rib(solid, centred, _bars_in(solid, (beam, *slabs), model), slabs)


def _is_shared_stirrup(embedded: Embedded, frame: Frame, model: Model) -> bool:
    if len(model.hosts[embedded.bar]) < 2 or not _LEAST_SHARE <= embedded.share < _MOST_SHARE:
        return False
    return bool(np.ptp(embedded.bar.rod.points @ frame.axes[0]) < _FLAT)


def _stretches(cuts: Cuts, frame: Frame, length: float, slabs: tuple[Member, ...], tied_at: Array) -> list[_Stretch]:
    changes = [0, length, *_untied(tied_at)]
    changes += [start for start, _, _ in cuts.stretches]
    for slab in slabs:
        changes += list(slab.solid.breaks(frame))
    stretches = []
    for start, end in pairwise(np.unique(np.clip(changes, 0, length).round(LENGTH_DECIMALS)).tolist()):
        x = (start + end) / 2
        if end - start > CONTACT_GAP and (outline := cuts.at(x)):
            tied = np.abs(tied_at - x).min() <= _TIED
            stretches.append(_Stretch(start, end, outline.shape, _joined(outline, slabs if tied else (), frame, x)))
    return stretches


def _untied(tied_at: Array) -> list[float]:
    """The ends of the stretches that are too far from any of these stirrups."""
    ends = []
    for before, after in pairwise([-np.inf, *np.sort(tied_at).tolist(), np.inf]):
        if after - before > 2 * _TIED:
            ends += [before + _TIED, after - _TIED]
    return ends


def _joined(outline: Outline, slabs: tuple[Member, ...], frame: Frame, x: float) -> Region:
    """The section with the slab over its width, or the section itself where no slab touches it."""
    (left, bottom), (right, top) = outline.bounds.tolist()
    band = shapely.box(left, bottom - 1, right, top + 1)
    added = [slab.solid.section(frame, x).intersection(band, grid_size=ROUNDED_GRID) for slab in slabs]
    pieces = [piece for piece in shapely.get_parts([outline.shape, *added]) if piece.area > SLIVER_AREA]
    # Growing and shrinking again closes a hairline gap between the two.
    grown = shapely.union_all(shapely.buffer(pieces, CONTACT_GAP, join_style="mitre"))
    joined = grown.buffer(-CONTACT_GAP, join_style="mitre").simplify(STRAIGHT_EDGE)
    if joined.geom_type == "Polygon" and joined.area > _LEAST_GAIN * outline.area:
        return joined
    return outline.shape


def _slab_parts(stretches: list[_Stretch], frame: Frame) -> list[Solid]:
    """The concrete that each stretch gains."""
    parts = []
    for stretch in stretches:
        for piece in shapely.get_parts(stretch.with_slab.difference(stretch.own, grid_size=ROUNDED_GRID)):
            if piece.area > SPECK_AREA:
                parts.append(Solid.extruded(piece, frame.moved(x=stretch.start), stretch.end - stretch.start))
    return parts


def _bars_in(solid: Solid, members: tuple[Member, ...], model: Model) -> tuple[Embedded, ...]:
    """Those bars of the members that lie in the joined body."""
    candidates = []
    for member in members:
        candidates += [each.bar for each in model.embedded[member]]
    bars = list(dict.fromkeys(candidates))
    spans = spans_inside(solid, [bar.rod for bar in bars], SAME_PLACE)
    return tuple(Embedded(bars[index], spans[index]) for index in sorted(spans))
