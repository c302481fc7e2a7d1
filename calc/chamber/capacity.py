"""The allowable impulses and the shear resistance of a panel, as printed (sections 6-10).

1. The dynamic strengths and the mass per area follow from the materials.
2. The bars of each direction give a stiffness and a limit moment.
3. The two stiffnesses give the angle ψ of the yield line, and ψ picks the scheme.
4. The scheme gives the reduced mass, the resistances of its lines and beams, and the greatest deflection.
5. Formula (16) gives the impulse of each stage, with the thrust of that stage's deflection.

Each scheme has formulas of its own, with different arguments. So the results are kept by their symbols, and a
scheme's formula takes from them those that it names.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from shapely import LineString, union_all

from calc.chamber import document as doc
from calc.chamber import formulas as f
from calc.chamber import materials, scheme_formulas, schemes
from calc.chamber.document import clause
from calc.chamber.inputs import FAILS, Bars, Chamber, Layer, Materials, Panel, Stage
from calc.core import CannotCheck, Formula, Origin, Sheet, Text, reason
from calc.core.units import kNm, m, mm
from geometry.chamber.room import ENDS, Face, Outline
from geometry.tolerances import CONTACT_GAP

NO_BARS = reason(
    "chamber_no_bars",
    "No bars run along {axis} over the whole span on the {side}. The formulas need steel on both faces in both "
    "directions (7.1)",
    "Нет стержней вдоль оси {axis} по всему пролёту: {side}. Формулы требуют армирования обеих граней в обоих "
    "направлениях (7.1)",
)
NO_LEVER_ARM = reason(
    "chamber_no_lever_arm",
    "Bars at {inner} and {outer} from the faces leave no lever arm in a depth of {h}",
    "При расстояниях от граней до стержней {inner} и {outer} в сечении высотой {h} нет плеча внутренней пары",
)
ALL_COMPRESSED = reason(
    "chamber_compressed_zone",
    "Along {axis} the compressed zone of (20), (21) is {x}, which reaches the effective depth of {depth}",
    "Вдоль оси {axis} высота сжатой зоны по (20), (21) равна {x} и достигает рабочей высоты {depth}",
)
CRACKED = reason(
    "chamber_joint_cracked",
    "The joint of the roof is cracked, so clause 7.2.3 makes it a hinge, and every formula assumes clamping",
    "В стыке покрытия есть трещины: по 7.2.3 это шарнир, а все формулы получены для жёсткого защемления",
)
NO_BEAM_DATA = reason(
    "chamber_no_beam_data", "The job does not give the {beam} (8.1.1.2)", "В задании не указана {beam} (8.1.1.2)"
)
NO_MASS = reason(
    "chamber_scheme_unfit",
    "Figure {figure} does not fit a panel of {W} by {T}: its mass or resistance is not positive",
    "Схема по рисунку {figure} неприменима к плите {W} на {T}: масса или сила сопротивления не положительна",
)
SCHEME = Text("Yield-line scheme, figure", "Схема излома, рисунок")
NO_BEAM = Text("Limit moment of a beam that is absent", "Предельный момент отсутствующей обвязки")
CLAMPED_LENGTH = Text("Length of the clamped edges", "Длина защемлённых краёв")
_EQUAL_FACES = 1e-3  # faces whose areas differ by a smaller share are reinforced alike


@dataclass(frozen=True)
class Capacity:
    """`values` holds every symbol of the calculation; the cross-check starts from the same ones."""

    scheme: schemes.Scheme
    values: Mapping[str, float]
    allowable: Mapping[Stage, float]
    P_1: float
    Q: float

    @property
    def resists_shear(self) -> bool:
        """Condition (69)."""
        return self.Q >= self.P_1

    def limit(self, stage: Stage) -> float:
        """The impulse that keeps a stage: none at all if shear fails (69)."""
        return self.allowable[stage] if self.resists_shear else 0.0

    def stage(self, impulse: float) -> str:
        return next((stage.value for stage in Stage if impulse <= self.limit(stage)), FAILS)


def beam_fix(face: Face, axis: int) -> str:
    return f"[chamber.{doc.ROLES[face]}]\nbeam_{'xy'[axis]} = {{ h_mm = 1000, b_mm = 600, a_mm = 40, As_cm2 = 61.6 }}"


def framed_axes(outline: Outline) -> list[int]:
    """The directions in which a free edge runs, so that a framing beam is due."""
    return [axis for axis in (0, 1) if ENDS[1 - axis][1] in outline.free]


def panel_capacity(chamber: Chamber, face: Face, panel: Panel, sheet: Sheet) -> Capacity:
    """Raises `CannotCheck` where data is missing or no scheme applies."""
    _require_formulas_apply(chamber, panel)
    outline = chamber.room.outline(face)
    W, T = outline.size
    values = {"W": W, "T": T, "L": W, "B": W, "H": T}
    values["R_b_d"] = sheet.apply(materials.R_b_d, materials.prism_strength(panel.materials, sheet))
    values["R_s_d"] = sheet.apply(materials.R_s_d, materials.resistance(panel.materials, sheet))
    values["m"] = sheet.apply(f.area_mass, materials.density(chamber, sheet), panel.h)
    for axis in (0, 1):
        _direction(chamber, panel, axis, values, sheet)

    angle = f.angle_to_y if schemes.angle_runs_from_y(chamber, face) else f.angle_to_x
    values["psi"] = sheet.apply(angle, values["D_x"], values["D_y"])
    scheme = schemes.choose(chamber, face, values["psi"])
    sheet.state(SCHEME, str(scheme.figure), Origin.TABLE, scheme.notes)

    _inclined_moments(scheme, values, sheet)
    values["M"] = sheet.apply_as("M", scheme.mass, *_arguments(scheme.mass, values))
    values["P_1"] = sheet.apply_as("P_1", scheme.lines, *_arguments(scheme.lines, values))
    if not (values["M"] > 0 and values["P_1"] > 0):
        raise CannotCheck(NO_MASS(figure=scheme.figure, W=m.of(W), T=m.of(T)))
    if scheme.beams:
        for axis in framed_axes(outline):
            values[f"M_{'xy'[axis]}_ob"] = _beam_moment(chamber, face, panel, axis, values["R_s_d"], sheet)
        values["P_ob"] = sheet.apply_as("P_ob", scheme.beams, *_arguments(scheme.beams, values))
    deflection = scheme.deflection or f.deflection
    values["f_III"] = sheet.apply_as("f_III", deflection, *_arguments(deflection, values))

    allowable = allowable_impulses(scheme, scheme.thrust, values, sheet)
    Q = _shear(outline, panel, values["R_b_d"], sheet)
    return Capacity(scheme=scheme, values=values, allowable=allowable, P_1=values["P_1"], Q=Q)


def _require_formulas_apply(chamber: Chamber, panel: Panel) -> None:
    """They are for a clamped panel with steel on both faces in both directions."""
    if panel.obstacle:
        raise panel.obstacle
    if chamber.facts.roof_joint_cracked and Face.ROOF not in chamber.vents:
        raise CannotCheck(CRACKED)
    for name, bars in zip(doc.AXIS_NAMES, panel.bars, strict=True):
        for side, layer in ((doc.INNER, bars.inner), (doc.OUTER, bars.outer)):
            if layer.area == 0:
                raise CannotCheck(NO_BARS(axis=name, side=side))


def _arguments(formula: Formula[Any], values: Mapping[str, float]) -> list[float]:
    """The values of the symbols that a formula names."""
    return [values[name] for name in formula.names]


def _inclined_moments(scheme: schemes.Scheme, values: dict[str, float], sheet: Sheet) -> None:
    """Adds the limit moment on each inclined line to `values`. Figures 5 and 7 have three such lines, the rest one."""
    angles = [values["psi"]]
    if scheme.alpha:
        angles.append(sheet.apply_as("alpha", scheme.alpha, *_arguments(scheme.alpha, values)))
        angles.append(sheet.apply(scheme_formulas.beta, values["L"], values["H"]))
    for number, angle in enumerate(angles, 1):
        values[f"m_d{number}"] = sheet.apply_as(f"m_d{number}", f.inclined_moment, values["m_x"], values["m_y"], angle)


def allowable_impulses(
    scheme: schemes.Scheme, thrust: Formula[Any] | None, values: Mapping[str, float], sheet: Sheet
) -> dict[Stage, float]:
    """Formula (16) for each stage. `thrust` is the scheme's, as printed or by virtual work, at a deflection `f`."""
    f_III, P_1 = values["f_III"], values["P_1"]
    deflections = {Stage.I: sheet.apply(f.f_I, f_III), Stage.II: sheet.apply(f.f_II, f_III), Stage.III: f_III}
    if thrust is None:
        P = sheet.apply_as("P", f.with_beams, P_1, values["P_ob"])
    allowable = {}
    for stage, deflection in deflections.items():
        if thrust:
            P_2 = sheet.apply_as(f"P_2_{stage}", thrust, *_arguments(thrust, {**values, "f": deflection}))
            if scheme.beams:
                P = sheet.apply_as(f"P_{stage}", f.with_thrust_and_beam, P_1, P_2, values["P_ob"])
            else:
                P = sheet.apply_as(f"P_{stage}", f.with_thrust, P_1, P_2)
        allowable[stage] = sheet.apply_as(f"i_{stage}", f.allowable, values["m"], P, deflection, values["M"])
    return allowable


def _after_corrosion(bars: Bars, made_of: Materials, symbol: str, sheet: Sheet) -> Bars:
    """The bars with what corrosion has left of them."""
    if not math.isclose(bars.inner.area, bars.outer.area, rel_tol=_EQUAL_FACES):
        sheet.note(doc.UNEQUAL_FACES)
    if not made_of.corrosion:
        return bars
    outer = sheet.apply_as(symbol, materials.corroded, bars.outer.area, made_of.corrosion)
    inner = sheet.apply_as(f"{symbol}_prime", materials.corroded, bars.inner.area, made_of.corrosion)
    return Bars(Layer(inner, bars.inner.a), Layer(outer, bars.outer.a))


def _lever_arm(symbol: str, h: float, bars: Bars, sheet: Sheet) -> float:
    z = sheet.apply_as(symbol, f.lever_arm, h, bars.outer.a, bars.inner.a)
    if z <= 0:
        raise CannotCheck(NO_LEVER_ARM(inner=mm.of(bars.inner.a), outer=mm.of(bars.outer.a), h=mm.of(h)))
    return z


def _direction(chamber: Chamber, panel: Panel, axis: int, values: dict[str, float], sheet: Sheet) -> None:
    """Adds the stiffness, the limit moment and the steel of one direction to `values`."""
    name = "xy"[axis]
    spread = values["W"] if axis else values["T"]  # the width over which these bars lie
    R_s_d, R_b_d = values["R_s_d"], values["R_b_d"]
    bars = _after_corrosion(panel.bars[axis], panel.materials, f"A_s{name}", sheet)
    z = _lever_arm(f"z_{name}", panel.h, bars, sheet)
    h_0 = sheet.apply_as(f"h_0{name}", f.effective_depth, panel.h, bars.outer.a)
    zone = f.compressed_zone if chamber.readings.compressed_steel == "Rs" else f.compressed_zone_as_printed
    x = sheet.apply_as(f"x_{name}", zone, R_s_d, bars.outer.area, bars.inner.area, R_b_d, spread)
    if x >= h_0:
        raise CannotCheck(ALL_COMPRESSED(axis=name.upper(), x=mm.of(x), depth=mm.of(h_0)))
    values[f"D_{name}"] = sheet.apply_as(f"D_{name}", f.stiffness, bars.outer.area, spread, h_0, x)
    values[f"m_{name}"] = sheet.apply_as(f"m_{name}", f.limit_moment, R_s_d, bars.lighter, z, spread)
    values[f"A_s{name}"] = bars.lighter


def _beam_moment(chamber: Chamber, face: Face, panel: Panel, axis: int, R_s_d: float, sheet: Sheet) -> float:
    """The limit moment of a framing beam. One that a model lacks adds nothing; one that the job lacks is unknown."""
    name, beam = f"{'xy'[axis]}_ob", panel.beams[axis]
    if beam is None and chamber.origin is not Origin.MODEL:
        raise CannotCheck(NO_BEAM_DATA(beam=doc.BEAM_NAMES[axis]), beam_fix(face, axis))
    if beam is None or beam.bars.lighter == 0:
        return sheet.put(f"M_{name}", 0.0, kNm, NO_BEAM, chamber.origin, clause("4.1.2"))
    made_of = beam.materials or panel.materials
    if (made_of.rebar, made_of.R_s) != (panel.materials.rebar, panel.materials.R_s):
        R_s_d = sheet.apply_as(f"R_s_d_{name}", materials.R_s_d, materials.resistance(made_of, sheet))
    bars = _after_corrosion(beam.bars, made_of, f"A_s{name}", sheet)
    z = _lever_arm(f"z_{name}", beam.h, bars, sheet)
    m_ob = sheet.apply_as(f"m_{name}", f.beam_moment_per_width, R_s_d, bars.lighter, z, beam.b)
    return sheet.apply_as(f"M_{name}", f.beam_moment, m_ob, beam.b)


def _shear(outline: Outline, panel: Panel, R_b_d: float, sheet: Sheet) -> float:
    """The least effective depth of either face and direction serves every edge."""
    edges = [LineString(outline.line(edge)) for edge in outline.clamped]
    if panel.openings:
        openings = union_all(panel.openings).buffer(CONTACT_GAP, join_style="mitre")
        edges = [edge.difference(openings) for edge in edges]
    b_prime = sheet.put("b_prime", sum(edge.length for edge in edges), m, CLAMPED_LENGTH, Origin.FORMULA, clause("10"))
    a = max(panel.x.inner.a, panel.x.outer.a, panel.y.inner.a, panel.y.outer.a)
    h_0 = sheet.apply_as("h_0", f.effective_depth, panel.h, a)
    return sheet.apply(f.shear_resistance, R_b_d, b_prime, h_0)
