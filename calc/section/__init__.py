"""The nonlinear section engine: any polygons and bars under N, My and Mz. See docs/section-engine.md."""

from calc.section.law import Law
from calc.section.parts import BarPoint, Part
from calc.section.results import Interaction, MomentCurvature, StrainState, Ultimate
from calc.section.section import Section

__all__ = ["BarPoint", "Interaction", "Law", "MomentCurvature", "Part", "Section", "StrainState", "Ultimate"]
