"""The stirrups that each place needs for shear, as an area of legs per metre along the member."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from calc.core.units import mm
from calc.sp63 import shear
from calc.sp63.materials import Rebar
from geometry.solids.frame import Array
from mapping.concrete.layout import place_at
from mapping.concrete.loads import significant
from mapping.concrete.stated.placing import Formwork
from mapping.methods.rc.required.demands import Demands, Place
from mapping.methods.rc.required.ladder import least_areas, steps_up_to
from mapping.methods.rc.shears import shears_beyond, shears_of

_MOST = 0.03  # of the web's width: far more than the strut between the cracks can use
_RISE = 1.04  # fine steps, since light stirrups add nothing and the capacity then turns upwards
_CLOSE = 50 * mm  # a pitch at which no crack passes between two stirrups
_RING_DEPTH = 0.6  # of its radius: from a ring's centre to the centroid of the bars of one half
_HOOP = np.pi / 4  # of the two legs of a round hoop count


def for_shear(
    formwork: Formwork, demands: Demands, name: str, rebar: Rebar, a: float, A_s: float
) -> dict[Place, float]:
    """For the force `name`, such as "Qz": 0 where the concrete alone carries it, and infinite where nothing would.

    `A_s` is all the main steel, which takes a part of the axial force.
    """
    body, outline = formwork.body, formwork.outline
    axis = 0 if name == "Qy" and not body.plate else 1
    N_name, depth = f"N{name[1]}" if body.plate else "N", float(outline.size[axis])
    h_0 = depth / 2 + _RING_DEPTH * (depth / 2 - a) if outline.is_round else depth - a
    web = shear.Web(place_at(body.length / 2), outline.webs[axis], h_0, outline.area, rebar.R_sw, s_w=_CLOSE, A_s=A_s)
    if web.b <= 0 or h_0 <= 0:
        return {}
    beyond = shears_beyond(demands.rows, body.length, depth) if name == "Qz" and body.settings.load_on_top else {}
    shears: list[shear.Shear] = []
    for number, row in enumerate(demands.rows):
        Q, N = (significant(row.design.get(each, 0.0), outline.area) for each in (name, N_name))
        if Q:
            whole = shear.Shear(number, row.case, web, Q, N, beyond=beyond.get(number, ()))
            shears += shears_of(whole, row, name, N_name)
    steps = steps_up_to(_MOST * web.b, _RISE)
    webs = [web, *(replace(web, A_sw=area * _CLOSE) for area in steps[1:].tolist())]

    def factors(at_steps: list[int], numbers: list[int]) -> Array:
        own = []
        for step, number in zip(at_steps, numbers, strict=True):
            own.append(replace(shears[number], web=webs[step]) if step else shears[number])
        capacity, _ = shear.capacities(body.basis, own, body.settings.max_phi_n)
        with np.errstate(divide="ignore"):
            return 1 / shear.utilisations(own, capacity)

    areas = least_areas(steps, factors, np.zeros(len(shears), dtype=np.intp), in_proportion=False)
    found: dict[Place, float] = {}
    for each, area in zip(shears, (areas / (_HOOP if outline.is_round else 1.0)).tolist(), strict=True):
        place = demands.place_of(demands.rows[each.row])
        found[place] = max(found.get(place, 0.0), area)
    return found
