"""Vertical, active and passive pressures on the wall (В1.3, В1.8, В2).

In front of the wall the vertical stress is the natural one, p_zg. Behind it, three more terms are added: the weight of
the retained soil, the share of the slope and the traffic that spreads down to the wall, and the stress from the
approach slab. Active and passive pressures follow by Rankine, with φ and c of the soil at that level.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from calc.core import CannotCheck, Note, NoteKind, Origin, Sheet, Text, formula, reason
from calc.core.maths import maximum, minimum, tan
from calc.core.units import Angle, Length, LineForce, Pressure, UnitWeight, deg, kN_m3, kPa, m
from calc.sheet_pile.data import Layer, Pair, Site, State
from calc.sheet_pile.document import odm
from geometry.solids.frame import Array
from geometry.tolerances import (
    ROUND_OFF,
    SAME_PLACE,
)

WATER_WEIGHT = 9.8 * kN_m3
FILL_WEIGHT_FACTOR = 1.1
FILL_PRESSURE_FACTOR = 1.4
SLAB_LOAD = Pair(75.6 * kPa, 1.1 * 75.6 * kPa)
TRAFFIC_FACTOR = 1.25
OTHER_DATUM = 50 * m  # no boundary between layers matters this far under the toe

# Table В2: the vertical stress in kPa by length of the approach slab and by depth. A dash is zero.
SLAB_LENGTHS = (4.0, 6.0, 8.0)
SLAB_DEPTHS = (0.0, 1.0, 2.0, 4.0, 6.0, 8.0, 10.0, 15.0, 20.0)
_SLAB_STRESS = (
    (0.0, 1.9, 6.9, 9.8, 7.7, 5.5, 4.0, 2.0, 1.2),
    (0.0, 0.0, 2.7, 6.6, 6.9, 5.9, 4.7, 2.7, 1.7),
    (0.0, 0.0, 1.1, 4.0, 5.3, 5.3, 4.7, 3.1, 2.0),
)

NO_LAYERS = reason("sheet_pile_no_layers", "The job gives no soil layers", "В задании нет слоёв грунта")
LAYERS_APART = reason(
    "sheet_pile_layer_gap",
    "Layer “{upper}” ends at level {bottom}, but the next one, “{lower}”, starts at {top}",
    "Подошва слоя «{upper}» на отметке {bottom}, а кровля следующего слоя «{lower}» на отметке {top}",
)
LAYER_INVERTED = reason(
    "sheet_pile_layer_inverted",
    "The bottom of layer “{name}”, {bottom}, is not below its top, {top}; both are levels, not depths",
    "Подошва слоя «{name}» ({bottom}) не ниже его кровли ({top}); задаются отметки, а не глубины",
)
LAYERS_START_LOW = reason(
    "sheet_pile_layers_start_low",
    "The first layer starts at level {top}, below the ground in front at {ground}",
    "Кровля первого слоя на отметке {top}, ниже планировочной поверхности {ground}",
)
NOTHING_RETAINED = reason(
    "sheet_pile_no_retained_soil",
    "No soil is given between levels {top} and {retained}: add the fill, or extend the first layer for a cutting",
    "Не задан грунт между отметками {top} и {retained}: задайте засыпку или, для выемки, продлите первый слой",
)
NO_ROOM_FOR_FILL = reason(
    "sheet_pile_no_room_for_fill",
    "The job has a fill, but the first layer reaches level {top} and leaves no room for it",
    "Задана засыпка, но кровля первого слоя на отметке {top} не оставляет для неё места",
)
TOE_BELOW_LAYERS = reason(
    "sheet_pile_toe_below_layers",
    "The toe at level {toe} is below the last layer, which ends at {bottom}",
    "Низ шпунта на отметке {toe}, ниже подошвы последнего слоя {bottom}",
)
LAYERS_FAR_BELOW = reason(
    "sheet_pile_layers_far_below",
    "The first layer ends at level {bottom}, far under the toe at {toe}; layers take the same levels as the wall",
    "Подошва первого слоя на отметке {bottom}, намного ниже низа шпунта {toe}; слои задают в отметках модели",
)
NOT_RETAINING = reason(
    "sheet_pile_not_retaining",
    "The retained level {retained} is not above the ground in front at {ground}",
    "Отметка удерживаемого грунта {retained} не выше планировочной поверхности {ground}",
)
WATER_PRESSURE = reason(
    "sheet_pile_water_pressure",
    "Water stands at level {water}, above the {limit} in front. The document has no method for water pressure",
    "Уровень воды {water} выше отметки {limit} перед стенкой. Расчёта на давление воды в документе нет",
)
NO_BUOYANT_WEIGHT = reason(
    "sheet_pile_no_buoyant_weight",
    "Layer “{name}” lies under water, but has no buoyant weight or void ratio and is not marked as an aquitard",
    "Слой «{name}» ниже уровня воды, но не задан ни вес во взвешенном состоянии, ни e, и он не отмечен как водоупор",
)
SLAB_OUTSIDE_TABLE = reason(
    "sheet_pile_slab_outside_table",
    "An approach slab of {length} is outside table В2, which covers 4 to 8 m",
    "Переходная плита длиной {length} вне таблицы В2 (от 4 до 8 м)",
)
FILL_FACTORS = Note(
    NoteKind.ASSUMPTION,
    Text(
        "As in the worked example, the fill's weight takes 1.4 alone above the ground and 1.1 below it.",
        "Как в примере расчёта, вес насыпи взят с коэффициентом 1,4 в давлении на надземную часть и 1,1 ниже неё.",
    ),
)
BELOW_SLAB_TABLE = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Table В2 ends at a depth of 20 m. Its last value is kept below that, although the stress goes on falling.",
        "Таблица В2 кончается на глубине 20 м. Ниже в запас сохранено её последнее значение.",
    ),
)
EXPOSED_NODE = Text("Level of the lowest node above the ground", "Отметка нижнего узла надземной части")
BURIED_NODE = Text("Level of the node under the fixity boundary", "Отметка узла под границей защемления")
NATURAL = Text("Natural pressure in front, (В2) to (В5)", "Природное давление перед стенкой, (В2)–(В5)")
COLUMN = Text("Weight of the retained soil above, factored", "Вес вышележащего удерживаемого грунта")
SLAB = Text("Stress from the approach slab", "Давление от нагрузки на переходной плите")


@formula(odm("(В4)"), Text("Buoyant unit weight", "Удельный вес с учётом взвешивания"))
def gamma_sw(e: float) -> UnitWeight:
    return (27 * kN_m3 - 9.8 * kN_m3) / (1 + e)


@formula(odm("(В8), (В9)"), Text("Stress from the slope and the traffic", "Давление от откоса и временной нагрузки"))
def p_slope(z: Length, gamma: UnitWeight, d: Length, q: Pressure, m: float) -> Pressure:
    return 2 * z * (gamma * d + q) / (m * d + 2 * z)


@formula(odm("(В6)–(В9)"), Text("Vertical pressure behind the wall", "Вертикальное давление за стенкой"))
def p_v(p_h: Pressure, p_slope: Pressure, p_slab: Pressure, p_zg: Pressure) -> Pressure:
    return p_h + p_slope + p_slab + p_zg


@formula(odm("(В10)"), Text("Active pressure", "Активное давление"))
def p_a(p_v: Pressure, phi: Angle, c: Pressure) -> Pressure:
    return maximum(0, p_v * tan(45 * deg - phi / 2) ** 2 - 2 * c * tan(45 * deg - phi / 2))


@formula(odm("(В11)"), Text("Passive pressure", "Пассивное давление"))
def p_p(p_zg: Pressure, phi: Angle, c: Pressure) -> Pressure:
    return p_zg * tan(45 * deg + phi / 2) ** 2 + 2 * c * tan(45 * deg + phi / 2)


@formula(odm("(В16)"), Text("Limiting load on the ground", "Предельная погонная нагрузка на основание"))
def P_lim(p_p: Pressure, p_a: Pressure) -> LineForce:
    return p_p - p_a


@formula(odm("(В14)"), Text("Factor for widely spaced pipes", "Коэффициент условий работы при a > 1 м"))
def gamma_d(D: Length, a: Length) -> float:
    return minimum(1, (D + 1 * m) / (D + a))


def verify(site: Site, toe: float) -> None:
    """Raises `CannotCheck` unless the site is described from the retained level down to the toe."""
    if site.height <= 0:
        raise CannotCheck(NOT_RETAINING(retained=m.of(site.retained), ground=m.of(site.ground)))
    _verify_sequence(site.layers)
    _verify_extent(site, toe)
    if site.slab and not SLAB_LENGTHS[0] <= site.slab <= SLAB_LENGTHS[-1]:
        raise CannotCheck(SLAB_OUTSIDE_TABLE(length=m.of(site.slab)))
    _verify_water(site.water, highest=site.ground)
    _verify_water(site.water_behind, highest=toe if site.water is None else site.water)


def _verify_sequence(layers: tuple[Layer, ...]) -> None:
    """Each layer starts where the one above it ends."""
    if not layers:
        raise CannotCheck(NO_LAYERS, '[[sheet_pile]]\nlayers_file = "layers.csv"')
    for layer in layers:
        if layer.bottom >= layer.top:
            raise CannotCheck(LAYER_INVERTED(name=layer.name, top=m.of(layer.top), bottom=m.of(layer.bottom)))
    for upper, lower in pairwise(layers):
        if abs(upper.bottom - lower.top) > SAME_PLACE:
            bottom, top = m.of(upper.bottom), m.of(lower.top)
            raise CannotCheck(LAYERS_APART(upper=upper.name, lower=lower.name, bottom=bottom, top=top))


def _verify_extent(site: Site, toe: float) -> None:
    """The layers and the fill together reach from the retained level to the toe."""
    first, last = site.layers[0], site.layers[-1]
    if first.top < site.ground - SAME_PLACE:
        raise CannotCheck(LAYERS_START_LOW(top=m.of(first.top), ground=m.of(site.ground)))
    if site.fill is None and first.top < site.retained - SAME_PLACE:
        why = NOTHING_RETAINED(top=m.of(first.top), retained=m.of(site.retained))
        raise CannotCheck(why, '[sheet_pile.fill]\nkind = "draining"')
    if site.fill and first.top >= site.retained + site.slope_height - SAME_PLACE:
        raise CannotCheck(NO_ROOM_FOR_FILL(top=m.of(first.top)))
    if toe < last.bottom - SAME_PLACE:
        raise CannotCheck(TOE_BELOW_LAYERS(toe=m.of(toe), bottom=m.of(last.bottom)))
    if len(site.layers) > 1 and first.bottom < toe - OTHER_DATUM:
        raise CannotCheck(LAYERS_FAR_BELOW(bottom=m.of(first.bottom), toe=m.of(toe)))


def _verify_water(level: float | None, highest: float) -> None:
    if level is not None and level > highest + SAME_PLACE:
        raise CannotCheck(WATER_PRESSURE(water=m.of(level), limit=m.of(highest)))


def slab_stress(length: float, depths: Array) -> Array:
    """Table В2, normative."""
    if not length:
        return np.zeros(len(depths))
    by_depth = [np.interp(length, SLAB_LENGTHS, column) for column in zip(*_SLAB_STRESS, strict=True)]
    return np.interp(depths, SLAB_DEPTHS, by_depth) * kPa.scale


def thickness_within(top: float, bottom: float, levels: Array) -> Array:
    """How much of a stratum lies above each level."""
    return np.clip(top - levels, 0, max(top - bottom, 0))


@dataclass(frozen=True, slots=True)
class Ground:
    """A verified site in one limit state."""

    site: Site
    state: State

    @property
    def crest(self) -> float:
        return self.site.retained + self.site.slope_height

    @property
    def natural(self) -> float:
        """The top of the natural soil behind the wall. In a cutting the first layer also forms the slope."""
        if self.site.fill is None:
            return self.crest
        return min(max(self.site.layers[0].top, self.site.ground), self.crest)

    def layer_index(self, levels: Array) -> NDArray[np.intp]:
        return np.searchsorted([-layer.bottom for layer in self.site.layers[:-1]], -levels)

    def strength(self, levels: Array) -> tuple[Array, Array]:
        """φ and c behind the wall, which below the ground are also those in front."""
        site, index = self.site, self.layer_index(levels)
        phi = np.array([layer.phi.at(self.state) for layer in site.layers])[index]
        c = np.array([layer.c.at(self.state) for layer in site.layers])[index]
        if site.fill is None:
            return phi, c
        in_fill = levels > self.natural
        return np.where(in_fill, site.fill.phi, phi), np.where(in_fill, site.fill.c, c)

    def overburden(self, levels: Array, fill_factor: float = FILL_WEIGHT_FACTOR) -> Array:
        """The weight of all that lies between the crest and each level, down to the ground in front."""
        site, total = self.site, np.zeros(len(levels))
        for index, layer in enumerate(site.layers):
            top = min(layer.top, self.natural) if index else self.natural
            total += layer.gamma.at(self.state) * thickness_within(top, max(layer.bottom, site.ground), levels)
        if site.fill:
            factor = fill_factor if self.state is State.ULS else 1.0
            total += factor * site.fill.gamma * thickness_within(self.crest, self.natural, levels)
        return total

    def p_zg(self, levels: Array) -> Array:
        """(В2) to (В5): the total stress in an aquitard, and the total less the water pressure in permeable soil."""
        site = self.site
        water = -np.inf if site.water is None else site.water
        soil_weight = np.zeros(len(levels))
        water_column = np.zeros(len(levels))  # the thickness of submerged permeable soil above each level
        for layer in site.layers:
            top = min(layer.top, site.ground)
            thickness = thickness_within(top, layer.bottom, levels)
            submerged = thickness_within(min(top, water), layer.bottom, levels)
            if layer.aquitard or not (submerged > ROUND_OFF).any():
                soil_weight += layer.gamma.at(self.state) * thickness
            else:
                soil_weight += layer.gamma.at(self.state) * (thickness - submerged) + self._buoyant(layer) * submerged
                water_column += submerged
        in_aquitard = np.array([layer.aquitard for layer in site.layers])[self.layer_index(levels)]
        factor = site.water_factor if self.state is State.ULS else 1.0
        pore_head = np.maximum(water - levels, 0)
        return soil_weight + WATER_WEIGHT * np.where(in_aquitard, factor * water_column, water_column - pore_head)

    def _buoyant(self, layer: Layer) -> float:
        if layer.gamma_sw is not None:
            return layer.gamma_sw.at(self.state)
        if layer.e is None:
            raise CannotCheck(NO_BUOYANT_WEIGHT(name=layer.name), "[[sheet_pile.layers]]\ne = 0.65")
        return gamma_sw(layer.e)

    def _depth(self, levels: Array) -> Array:
        """Under the retained level. It is kept above zero, where (В8) on level ground is 0/0."""
        return np.maximum(self.site.retained - levels, ROUND_OFF)

    def _slope_weight(self, fill_factor: float) -> float:
        """γ·d of the soil above the retained level."""
        return float(self.overburden(np.array([self.site.retained]), fill_factor)[0])

    def _slope(self, fill_factor: float) -> dict[str, float]:
        """The arguments of `p_slope` but the depth."""
        site = self.site
        gamma = self._slope_weight(fill_factor) / site.slope_height if site.slope_height else 0.0
        return {"gamma": gamma, "d": site.slope_height, "q": site.surcharge.at(self.state), "m": site.slope_run}

    def _p_h(self, levels: Array, fill_factor: float) -> Array:
        """The weight of the retained soil, without the slope on it."""
        return self.overburden(levels, fill_factor) - self._slope_weight(fill_factor)

    def _p_slab(self, levels: Array) -> Array:
        return slab_stress(self.site.slab, self._depth(levels)) * SLAB_LOAD.at(self.state) / SLAB_LOAD.normative

    def vertical(self, levels: Array, fill_factor: float) -> Array:
        """Behind the wall."""
        return p_v.each(
            p_h=self._p_h(levels, fill_factor),
            p_slope=p_slope.each(z=self._depth(levels), **self._slope(fill_factor)),
            p_slab=self._p_slab(levels),
            p_zg=self.p_zg(levels),
        )

    def active(self, levels: Array) -> Array:
        """On the exposed part; zero above the retained level."""
        phi, c = self.strength(levels)
        pressure = p_a.each(self.vertical(levels, FILL_PRESSURE_FACTOR), phi, c)
        return np.where(levels < self.site.retained, pressure, 0.0)

    def limits(self, levels: Array) -> tuple[Array, Array]:
        """On the buried part: what the ground can resist in front, and what it can resist behind."""
        phi, c = self.strength(levels)
        in_front = self.p_zg(levels)
        behind = self.vertical(levels, FILL_WEIGHT_FACTOR)
        behind_unloaded = in_front + self._p_h(levels, fill_factor=1.0)
        forward = P_lim.each(p_p.each(in_front, phi, c), p_a.each(behind, phi, c))
        backward = P_lim.each(p_p.each(behind_unloaded, phi, c), p_a.each(in_front, phi, c))
        return forward, backward

    def record(self, level: float, sheet: Sheet) -> None:
        """Writes out the pressures at one level. A term that the site does not have gets no line."""
        site, at = self.site, np.array([level])
        buried = level < site.ground
        fill_factor = FILL_WEIGHT_FACTOR if buried else FILL_PRESSURE_FACTOR
        phi, c = (float(values[0]) for values in self.strength(at))
        sheet.put("z_node", level, m, BURIED_NODE if buried else EXPOSED_NODE, Origin.SOLVER)

        natural, from_slope, from_slab = 0.0, 0.0, 0.0
        if buried:
            natural = sheet.put("p_zg", self.p_zg(at)[0], kPa, NATURAL, Origin.FORMULA, odm("В1.8"))
        weight = sheet.put("p_h", self._p_h(at, fill_factor)[0], kPa, COLUMN, Origin.FORMULA, odm("В1.3"))
        if site.slope_height or site.surcharge.at(self.state):
            from_slope = sheet.apply(p_slope, z=float(self._depth(at)[0]), **self._slope(fill_factor))
        if site.slab:
            from_slab = sheet.put("p_slab", self._p_slab(at)[0], kPa, SLAB, Origin.TABLE, odm("В2.1"))

        vertical = sheet.apply(p_v, weight, from_slope, from_slab, natural)
        active = sheet.apply(p_a, vertical, phi, c)
        if buried:
            passive = sheet.apply(p_p, natural, phi, c)
            sheet.apply(P_lim, passive, active)
        if site.fill and self.state is State.ULS:
            sheet.note(FILL_FACTORS)
