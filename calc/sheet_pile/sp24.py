"""Ground resistance under the toe and along the shaft of a driven pile: tables 7.2, 7.3 and 7.8 of SP 24."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import CannotCheck, Note, NoteKind, Text, reason
from calc.core.units import kPa, m
from calc.sheet_pile.data import CLAYEY, Layer, Soil
from geometry.tolerances import (
    ROUND_OFF,
)

Rows = Mapping[float, Sequence[float]]

# Values in kPa, by the liquidity index of clayey soil and by depth in metres.
_CLOSED_DEPTHS = (3, 4, 5, 7, 10, 15, 20, 25, 30, 35)
_CLOSED: Rows = {
    0.0: (7500, 8300, 8800, 9700, 10500, 11700, 12600, 13400, 14200, 15000),
    0.1: (4000, 5100, 6200, 6900, 7300, 7500, 8500, 9000, 9500, 10000),
    0.2: (3000, 3800, 4000, 4300, 5000, 5600, 6200, 6800, 7400, 8000),
    0.3: (2000, 2500, 2800, 3300, 3500, 4000, 4500, 5200, 5600, 6000),
    0.4: (1200, 1600, 2000, 2200, 2400, 2900, 3200, 3500, 3800, 4100),
    0.5: (1100, 1250, 1300, 1400, 1500, 1650, 1800, 1950, 2100, 2250),
    0.6: (600, 700, 800, 850, 900, 1000, 1100, 1200, 1300, 1400),
}
_CLOSED_SANDS = {
    Soil.GRAVELLY_SAND: _CLOSED[0.0],
    Soil.COARSE_SAND: (6600, 6800, 7000, 7300, 7700, 8200, 8500, 9000, 9500, 10000),
    Soil.MEDIUM_SAND: (3100, 3200, 3400, 3700, 4000, 4400, 4800, 5200, 5600, 6000),
    Soil.FINE_SAND: (2000, 2100, 2200, 2400, 2600, 2900, 3200, 3500, 3800, 4100),
    Soil.SILTY_SAND: _CLOSED[0.5],
}
_OPEN_DEPTHS = (3, 5, 7, 10, 12, 15, 18, 20)
_OPEN: Rows = {
    0.0: (850, 1000, 1150, 1350, 1550, 1800, 2100, 2300),
    0.1: (750, 850, 1000, 1200, 1400, 1650, 1900, 2100),
    0.2: (650, 750, 850, 1050, 1250, 1500, 1700, 1900),
    0.3: (500, 650, 750, 950, 1100, 1300, 1500, 1650),
    0.4: (400, 500, 600, 800, 950, 1100, 1300, 1450),
    0.5: (300, 400, 500, 700, 800, 1000, 1150, 1250),
    0.6: (250, 350, 450, 600, 700, 800, 950, 1050),
}
_SHAFT_DEPTHS = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 25, 30)
_SHAFT: Rows = {
    0.2: (35, 42, 48, 53, 56, 58, 62, 65, 72, 79, 86, 93),
    0.3: (23, 30, 35, 38, 40, 42, 44, 46, 51, 56, 61, 66),
    0.4: (15, 21, 25, 27, 29, 31, 33, 34, 38, 41, 44, 47),
    0.5: (12, 17, 20, 22, 24, 25, 26, 27, 28, 30, 32, 34),
    0.6: (8, 12, 14, 16, 17, 18, 19, 19, 20, 20, 20, 21),
    0.7: (4, 7, 8, 9, 10, 10, 10, 10, 11, 12, 12, 12),
    0.8: (4, 5, 7, 8, 8, 8, 8, 8, 8, 8, 8, 9),
    0.9: (3, 4, 6, 7, 7, 7, 7, 7, 7, 7, 7, 8),
    1.0: (2, 4, 5, 5, 6, 6, 6, 6, 6, 6, 6, 7),
}
_SHAFT_SANDS = {
    Soil.GRAVELLY_SAND: _SHAFT[0.2],
    Soil.COARSE_SAND: _SHAFT[0.2],
    Soil.MEDIUM_SAND: _SHAFT[0.2],
    Soil.FINE_SAND: _SHAFT[0.3],
    Soil.SILTY_SAND: _SHAFT[0.4],
}
# The void ratio above which a sand is loose, and outside the tables.
_LOOSE_ABOVE = {
    Soil.GRAVELLY_SAND: 0.70,
    Soil.COARSE_SAND: 0.70,
    Soil.MEDIUM_SAND: 0.70,
    Soil.FINE_SAND: 0.75,
    Soil.SILTY_SAND: 0.80,
}

TRANSCRIBED = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "Tables 7.2, 7.3 and 7.8 come from public transcriptions of SP 24, for sands of medium density. "
        "A layer's R_kPa and f_kPa replace them.",
        "Таблицы 7.2, 7.3 и 7.8 взяты из открытых копий СП 24, для песков средней плотности. "
        "Их заменяют R_kPa и f_kPa слоя.",
    ),
)
SOIL_OUTSIDE = reason(
    "sheet_pile_soil_outside_table",
    "Table {table} of SP 24 has no row for layer “{name}”: its kind, I_L or density is missing or outside the table",
    "В таблице {table} СП 24 нет строки для слоя «{name}»: вид грунта, I_L или плотность не заданы или вне таблицы",
)
DEPTH_OUTSIDE = reason(
    "sheet_pile_depth_outside_table",
    "A depth of {depth} is outside table {table} of SP 24, which covers {least} to {most}",
    "Глубина {depth} вне таблицы {table} СП 24 (от {least} до {most})",
)


@dataclass(frozen=True, slots=True)
class _Table:
    """`job_line` shows how a layer gives its own value."""

    number: str
    depths: Sequence[float]
    clayey: Rows
    sands: Mapping[Soil, Sequence[float]]
    job_line: str

    def look_up(self, layer: Layer, depth: float) -> float:
        """Interpolates by depth and by I_L. Soil stiffer than the first row takes that row; nothing is extrapolated."""
        fix = f"[[sheet_pile.layers]]\n{self.job_line}"
        least, most = self.depths[0], self.depths[-1]
        if not least - ROUND_OFF <= depth <= most + ROUND_OFF:
            why = DEPTH_OUTSIDE(depth=m.of(depth), table=self.number, least=m.of(least), most=m.of(most))
            raise CannotCheck(why, fix)
        if layer.soil and layer.soil in self.sands and (layer.e or 0) <= _LOOSE_ABOVE[layer.soil]:
            return float(np.interp(depth, self.depths, self.sands[layer.soil])) * kPa
        if layer.soil in CLAYEY and layer.I_L is not None and max(self.clayey) >= layer.I_L:
            at_depth = [np.interp(depth, self.depths, row) for row in self.clayey.values()]
            return float(np.interp(layer.I_L, list(self.clayey), at_depth)) * kPa
        raise CannotCheck(SOIL_OUTSIDE(table=self.number, name=layer.name), fix)


_CLOSED_END = _Table("7.2", _CLOSED_DEPTHS, clayey=_CLOSED, sands=_CLOSED_SANDS, job_line="R_kPa = 1500")
_ALONG_SHAFT = _Table("7.3", _SHAFT_DEPTHS, clayey=_SHAFT, sands=_SHAFT_SANDS, job_line="f_kPa = 30")
_OPEN_END = _Table("7.8", _OPEN_DEPTHS, clayey=_OPEN, sands={}, job_line="R_kPa = 1500")


def shaft_resistance(layer: Layer, depth: float) -> float:
    """Table 7.3. Above its first row, at 1 m, the soil gives nothing."""
    if layer.f is not None:
        return layer.f
    if depth < _SHAFT_DEPTHS[0] - ROUND_OFF:
        return 0.0
    return _ALONG_SHAFT.look_up(layer, depth)


def toe_resistance(layer: Layer, depth: float, closed: bool) -> float:
    """Table 7.2 for a closed end. An open end takes table 7.8, which has clayey soils only."""
    if layer.R is not None:
        return layer.R
    table = _CLOSED_END if closed else _OPEN_END
    return table.look_up(layer, depth)
