"""A caption names only what is drawn."""

from types import SimpleNamespace

from mapping.concrete.material_diagram import Above, Ordinate, in_bending


def test_a_diagram_with_no_forces_names_no_acting_moment():
    capacity = [Ordinate(0.0, 1e5, -1e5), Ordinate(6.0, 1e5, -1e5)]
    drawing = in_bending(SimpleNamespace(length=6.0, line=None), Above([], 0.0), capacity, [], [], (0.0, 6.0))
    assert drawing.title.render("ru") == "Эпюра материалов при N = 0 (зелёная)"
