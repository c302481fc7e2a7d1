"""A group of like blocks in the model, as the input of the calculation."""

from __future__ import annotations

from dataclasses import replace

from calc.core import Calculation, Origin
from calc.settling_wall import Layout, Section, check_settling_wall
from mapping.methods.settling_wall.recognise import Group


def calculate_modelled(group: Group) -> Calculation:
    """The group's section, with the worst of what its blocks have along the bank."""
    cut, places = group.cut, group.places
    presence = min(place.presence for place in places)
    load = replace(cut.counterweight, presence=cut.counterweight.presence * presence) if cut.counterweight else None
    section = Section(replace(cut.block, presence=presence), cut.wall, load, Origin.MODEL)
    lengths: set[float] = set()
    for place in places:
        lengths.update(place.lengths)
    layout = Layout(
        block_width=group.found.block.width,
        gap=max(place.bare for place in places),
        section_lengths=tuple(sorted(lengths)),
        drains=all(place.drains for place in places),
        concrete=group.concrete,
        lowest_course=group.found.block.lowest_course,
    )
    return check_settling_wall(section, group.site, layout)
