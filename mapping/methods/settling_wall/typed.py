"""A settling wall from the section typed in its job entry."""

from __future__ import annotations

from calc.core import Calculation
from calc.settling_wall import Layout, check_settling_wall
from mapping.methods.settling_wall.entry import WallEntry
from mapping.methods.settling_wall.site import site_of, typed_section


def calculate_typed(entry: WallEntry) -> Calculation:
    section = typed_section(entry.section) if entry.section else None
    site = site_of(entry, section.wall.outline.bounds[1] if section else 0.0)
    layout = Layout(entry.section.block_width_m if entry.section else None)
    return check_settling_wall(section, site, layout)
