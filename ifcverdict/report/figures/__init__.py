"""Lays a figure out once, as a scene of plain marks that the SVG and PNG painters copy."""

from __future__ import annotations

from calc.core import Lang
from calc.core.figure import Chart, Drawing, Figure
from ifcverdict.report.figures.chart import chart_scene
from ifcverdict.report.figures.drawing import drawing_scene
from ifcverdict.report.figures.scene import Scene
from ifcverdict.report.figures.table import table_scene


def lay_out(figure: Figure, lang: Lang) -> Scene:
    if isinstance(figure, Drawing):
        return drawing_scene(figure, lang)
    if isinstance(figure, Chart):
        return chart_scene(figure, lang)
    return table_scene(figure, lang)
