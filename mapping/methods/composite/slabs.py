"""What of a modelled slab works with its beam: not a loose topping, a finishing layer, or the room for a deck."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calc.composite.documents import assumption
from calc.composite.fixings import Connection
from calc.core import CannotCheck, Note, NoteKind, Text, reason
from calc.core.units import mm
from geometry.members.section_outline import Outline
from geometry.solids.boxes import box_of
from geometry.solids.frame import Array, Frame
from ifc_io.model import Member
from ifc_io.read.roles import SHEETING
from mapping.concrete.model_bodies import LAYERED
from mapping.grades import Family
from mapping.methods.composite.recognise import DEEPEST_DECK, TOUCHES, Found
from mapping.methods.method import Context, name_of

_PROBES = (0.05, 0.1, 0.15, 0.2, 0.02)  # heights above the flange at which a connector's concrete is looked for
_TIES = 3
_LAYERS_MISFIT = 0.005  # between the sum of a slab's layers and the depth of its body

FIX_DECK = "[[composite]]\ndeck = {{ height_mm = {height:g}, rib_width_mm = 72.75, rib_pitch_mm = 187.5 }}"
RIBS_UNKNOWN = reason(
    "composite_deck_not_described",
    '"{name}" shows that the slab is cast on a deck, but its concrete is modelled with no ribs. Describe the deck',
    "Судя по «{name}», плита устроена по профнастилу, но её бетон смоделирован без гофров. Опишите настил в задании",
)
NONE_IN_CONCRETE = reason(
    "composite_connectors_outside",
    "None of the {count} connectors stands in the slab's concrete",
    "Ни один из упоров ({count} шт.) не находится в бетоне плиты",
)
SOME_OUTSIDE = Text(
    "{count} connector(s) stand beside the slab or in an opening, and are not counted.",
    "Упоров за краем плиты или в проёме: {count}; они не учтены.",
)
LAYERS = assumption(
    "Only the slab's concrete layer counts. The deck, or else the thinner of its other layers, is taken as under it.",
    "Учтён только бетонный слой плиты. Под ним принят настил, а при его отсутствии — более тонкие из прочих слоёв.",
)


def _levels(member: Member, frame: Frame) -> Array:
    return box_of(frame.to_local(member.solid.vertices))[:, 2]


def gap_under(slab: Member, beam: Member) -> float:
    return float(_levels(slab, beam.frame)[0] - _levels(beam, beam.frame)[1])


def is_tied(slab: Member, found: Found, context: Context) -> bool:
    """Whether a slab shares its depth with an encased beam, or bars cross the joint between them."""
    frame, model = found.lead.frame, context.model
    under, over = _levels(slab, frame)
    for part in (found.lead, *found.steels):
        bottom, top = _levels(part, frame)
        if min(over, top) - max(under, bottom) > TOUCHES:
            return True
    crossing = 0
    for embedded in model.embedded.get(found.lead, ()):
        crossing += sum(host is slab for host, _ in model.hosts[embedded.bar])
    return crossing >= _TIES


def without_toppings(slabs: Sequence[Member], beam: Member, rise: float) -> tuple[Member, ...]:
    """Less those that lie on another, beyond connectors that `rise` so far above the beam."""
    levels = {slab: _levels(slab, beam.frame) for slab in slabs}
    connectors_top = _levels(beam, beam.frame)[1] + rise
    lowest_top = min((top for _, top in levels.values()), default=0)
    reach = max(connectors_top - TOUCHES, lowest_top - TOUCHES / 2)
    return tuple(slab for slab in slabs if levels[slab][0] < reach)


def concrete_levels(slab: Member, frame: Frame, steel_top: float, context: Context) -> tuple[float, float]:
    """Of the concrete layer in a layered slab. Raises `CannotCheck` unless the layers make up a slab on the flange."""
    grading, (under, over) = context.grades.of(slab), _levels(slab, frame).tolist()
    layers = [material.thickness or 0.0 for material in slab.materials]
    first, thickness = grading.concrete_layer, grading.concrete_thickness
    fill_the_body = abs(sum(layers) - (over - under)) <= _LAYERS_MISFIT
    if first is None or not thickness or not fill_the_body or under < steel_top - TOUCHES:
        raise CannotCheck(LAYERED)
    before, after = sum(layers[:first]), sum(layers[first:]) - thickness  # the list may run up or down
    decks = [index for index, material in enumerate(slab.materials) if SHEETING.search(material.name)]
    below = min(before, after)
    if decks:
        below = after if decks[0] > first else before
    return under + below, under + below + thickness


def undescribed_deck(found: Found, frame: Frame, core: Outline, context: Context) -> tuple[Text, str] | None:
    """A doubt, if a slab's names or a steel sheet on the flange show a deck."""
    for slab in found.slabs:
        for name in (slab.name, slab.type_name, *(each.name for each in slab.materials)):
            if SHEETING.search(name):
                return RIBS_UNKNOWN(name=name), FIX_DECK.format(height=75)
    for sheet in context.structure.framing.near(found.lead.solid.bounds, TOUCHES):
        steel = context.grades.of(sheet).family is Family.STEEL or SHEETING.search(f"{sheet.name} {sheet.type_name}")
        if steel and sheet not in found.steels:
            low, high = box_of(frame.to_local(sheet.solid.vertices))
            length, width, height = high - low
            (left, _), (right, top) = core.bounds
            on_flange = low[1] < right and high[1] > left and abs(low[2] - top) < TOUCHES
            if on_flange and length > 0.5 and width > core.size[0] + 0.3 and height <= DEEPEST_DECK:
                ribs = round(height / mm.scale) if height > TOUCHES else 75
                return RIBS_UNKNOWN(name=name_of(sheet)), FIX_DECK.format(height=ribs)
    return None


def in_concrete(connection: Connection, slabs: Sequence[Member], frame: Frame, core: Outline) -> Connection:
    """Less the connectors on the top flange that have no slab round them."""
    fixings = connection.fixings
    feet = np.array([(each.x, core.bounds[:, 0].mean() + each.y, core.bounds[1, 1]) for each in fixings])
    outside = np.ones(len(fixings), dtype=bool)
    for height in _PROBES:
        for slab in slabs:
            if outside.any():
                outside[outside] = ~slab.solid.contains(frame.to_world(feet[outside] + (0, 0, height)), TOUCHES / 2)
    if not (count := int(outside.sum())):
        return connection
    kept = tuple(each for each, out in zip(fixings, outside, strict=True) if not out)
    doubt = connection.doubt if kept else (NONE_IN_CONCRETE(count=count), "")
    notes = (*connection.notes, Note(NoteKind.INFO, SOME_OUTSIDE(count=count)))
    return replace(connection, fixings=kept, doubt=doubt, notes=notes)
