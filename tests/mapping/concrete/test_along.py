"""The diagram along a member, the map of a plate, and the cause of a failure."""

import pytest
import shapely

import ifcverdict
from calc.core import Text
from calc.core.figure import Label, Legend, Pen, Region
from calc.core.text import word
from calc.core.units import one
from mapping.concrete import material_diagram, plate_map
from mapping.concrete.plate_map import Spot
from samples.builder import Builder, Rectangle

HEAD = "Member,Case,x [m],N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN],Long share\n"
WHOLE, LAPPED, CUT = [(0.03, 5.97)], [(0.03, 3.15), (2.85, 5.97)], [(0.03, 3.35)]


def checked(folder, spans, rows, ifc_class="IfcBeam"):
    """300 × 500 of B25 and 6 m long, with 2Ø20 A500 at 50 mm from the bottom in these pieces, and 2Ø12 on top."""
    built = Builder("along")
    built.prism(ifc_class, Rectangle(0.3, 0.5), (0, 0, 0), (6, 0, 0), name="B", material="B25")
    for number, (start, end) in enumerate(spans):
        y = 0.1 - 0.02 * number
        built.bars([[(start, side, -0.2), (end, side, -0.2)] for side in (-y, y)], 0.02, material="A500")
    built.bars([[(0.03, y, 0.2), (5.97, y, 0.2)] for y in (-0.1, 0.1)], 0.012, material="A500")
    (folder / "forces.csv").write_text(HEAD + rows)
    [subject] = ifcverdict.check(built.write(folder / "m.ifc"), forces=folder / "forces.csv").subjects
    return subject, next(check for check in subject.checks if check.id == "rc.strength")


def figure(subject, title):
    [found] = [each for each in subject.calculation.figures() if each.title == title]
    return found


def area(drawing, pen):
    """Of the diagram, which lies below the bars."""
    parts = [shapely.Polygon(each.rings[0]) for each in drawing.shapes if isinstance(each, Region) and each.pen is pen]
    return shapely.union_all([part for part in parts if part.bounds[3] - part.bounds[1] > 0.07])


def numbers(drawing, pen):
    return [float(word(each.text)) for each in drawing.shapes if isinstance(each, Label) and each.pen is pen]


def uniform(M):
    return f"B,c,0,0,0,0,0,{4 * M / 6},0\nB,c,6,0,0,0,0,{-4 * M / 6},0\n"


def test_capacity_and_the_rebuilt_peak_are_drawn(tmp_path):
    """By hand: T = 435·628 = 273 kN, x = 63 mm, M = 273·(0.45 − 0.031) = 114 kN·m."""
    drawing = figure(checked(tmp_path, WHOLE, uniform(30))[0], material_diagram.IN_BENDING)
    assert max(numbers(drawing, Pen.CAPACITY)) == pytest.approx(114, rel=0.02)
    assert numbers(drawing, Pen.LOAD) == [30]
    assert "2Ø20" in [each.text for each in drawing.shapes if isinstance(each, Label)]


def test_red_is_where_the_moment_passes_the_capacity(tmp_path):
    """150·(1 − (s/3)²) = 114 at s = 1.47 m from mid-span."""
    subject, strength = checked(tmp_path, WHOLE, uniform(150))
    start, _, end, _ = area(figure(subject, material_diagram.IN_BENDING), Pen.ALERT).bounds
    assert (start, end) == pytest.approx((1.53, 4.47), abs=0.06)
    assert strength.cause is None


def test_a_short_lap_leads_the_finding(tmp_path):
    """l_0,an = 435·20/(4·2.5·1.05) = 829 mm, and twice that with every bar lapped in one place."""
    _, strength = checked(tmp_path, LAPPED, "B,c,3,0,80,0,0,0,0\n")
    assert strength.reason.render().startswith("The 300 mm lap of Ø20 bars at x = 3 m is too short. As a result: 80 kN")
    assert strength.reason.code == "above_limit"
    assert strength.advice.render() == "lap them by 1660 mm or more"


def test_a_lap_is_not_blamed_for_a_failure_elsewhere(tmp_path):
    assert checked(tmp_path, LAPPED, "B,c,1.5,0,150,0,0,0,0\n")[1].cause is None


def test_a_short_anchorage_leads_the_finding(tmp_path):
    _, strength = checked(tmp_path, CUT, "B,c,3,0,80,0,0,0,0\n")
    assert strength.cause.render() == "Ø20 bars are anchored only 350 mm beyond x = 3 m"
    assert strength.advice.render() == "carry them 830 mm or more beyond this section"


def test_anchorage_is_not_blamed_where_whole_bars_would_not_do(tmp_path):
    """2Ø12 carry about 44 kN·m of the 120, however well they are anchored."""
    strength = checked(tmp_path, WHOLE, "B,c,0.2,0,-120,0,0,0,0\n")[1]
    assert (strength.status, strength.cause) == ("fail", None)


def test_the_axial_diagram_agrees_with_the_check(tmp_path):
    """The tie of 2Ø20 and 2Ø12 is loaded at the centre of the concrete."""
    subject, strength = checked(tmp_path, WHOLE, "B,c,3,100,0,0,0,0,0\n")
    drawing = figure(subject, material_diagram.UNDER_AXIAL_FORCE)
    assert max(numbers(drawing, Pen.CAPACITY)) == pytest.approx(strength.comparison.limit.si / 1e3, rel=1e-3)
    assert numbers(drawing, Pen.LOAD) == [100]


def shade_at(drawing, x, y):
    """Of the last patch painted there: None for grey, and "red" past the scale."""
    regions = [each for each in drawing.shapes if isinstance(each, Region)]
    top = [each for each in regions if shapely.Polygon(each.rings[0], each.rings[1:]).contains(shapely.Point(x, y))][-1]
    return "red" if top.pen is Pen.ALERT else top.shade


def mapped(spots):
    return plate_map.plate_map(Text("", ""), shapely.box(0, 0, 10, 6), spots, Legend("", one, 0.0, 1.0))


def test_a_point_colours_only_its_own_place_and_the_worst_value_wins():
    drawing = mapped([Spot(2, 2, 0.21), Spot(2, 2, 0.55), Spot(8, 4, 1.001)])
    assert [shade_at(drawing, *at) for at in ((2, 2), (8, 4), (5, 3))] == [0.6, "red", None]
    assert "1.01" in [word(each.text) for each in drawing.shapes if isinstance(each, Label)]


def test_a_force_with_no_place_covers_its_element():
    drawing = mapped([Spot(None, None, 0.3), Spot(None, None, 0.9, ((0, 4), (0, 6))), Spot(8, 3, 0.1)])
    assert [shade_at(drawing, *at) for at in ((2, 2), (8, 3))] == [0.9, 0.3]


def test_a_fine_mesh_keeps_its_one_failing_point_in_a_few_shapes():
    spots = [Spot(i / 20, j / 20, 0.05 + i / 250) for i in range(200) for j in range(120)]
    drawing = mapped([*spots, Spot(3.01, 3.01, 1.2)])
    assert [shade_at(drawing, *at) for at in ((3.01, 3.01), (0.1, 5), (9.9, 1))] == ["red", 0.1, 0.9]
    assert len(drawing.shapes) < 30


@pytest.mark.parametrize("turned", [False, True])
def test_a_short_lap_in_a_slab_leads_the_finding_and_is_red_on_its_map(turned, tmp_path):
    """Ø12 at 200 carry about 40 kN·m/m. l_0,an = 435·12/(4·2.5·1.05) = 497 mm."""
    built, axis = Builder("slab"), "y" if turned else "x"
    built.box("IfcSlab", (0, 0, 0), (6, 5, 0.2), name="S", material="B25")
    (length, width), order = ((5, 6), (1, 0, 2)) if turned else ((6, 5), (0, 1, 2))
    lines = [[(along / 5, 0.03, 0.05), (along / 5, width - 0.03, 0.05)] for along in range(1, 5 * length)]
    for across in range(1, 5 * width):
        lines.append([(0.03, across / 5, 0.035), (2.6, across / 5, 0.035)])
        lines.append([(2.4, across / 5 + 0.013, 0.035), (length - 0.03, across / 5 + 0.013, 0.035)])
    built.bars([[[point[i] for i in order] for point in line] for line in lines], 0.012, material="A500")
    rows = f"Member,Case,x [m],y [m],M{axis} [kN*m/m]\nS,c,2.5,2.5,25\nS,c,4,4,25\n"
    (tmp_path / "forces.csv").write_text(rows)
    [slab] = ifcverdict.check(built.write(tmp_path / "m.ifc"), forces=tmp_path / "forces.csv").subjects
    [strength] = [check for check in slab.checks if check.id == f"rc.strength_{axis}"]
    assert strength.cause.render() == f"The 200 mm lap of Ø12 bars at {axis} = 2.5 m is too short"
    assert strength.advice.render() == "lap them by 1000 mm or more"
    drawing = figure(slab, plate_map.UTILISATION)
    assert [shade_at(drawing, *at) for at in ((2.5, 2.5), (4, 4), (1, 1))] == ["red", 0.7, None]
