"""The sizes in which reinforcing bars and wires are made."""

from __future__ import annotations

from functools import lru_cache

from geometry.tolerances import SAME_DIAMETER

US_BARS = {3: 9.5, 4: 12.7, 5: 15.9, 6: 19.1, 7: 22.2, 8: 25.4, 9: 28.7, 10: 32.3, 11: 35.8, 14: 43.0, 18: 57.3}
"""Millimetres, by the bar's number."""

_RUSSIAN = (3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 55, 60, 70, 80)
_EUROPEAN = (4.5, 5.5, 6.5, 7, 7.5, 8.5, 9, 11, 24, 26, 30, 34)
_BRAZILIAN = (3.4, 4.2, 6.3, 12.5)
_CANADIAN = (11.3, 19.5, 25.2, 29.9, 35.7, 43.7, 56.4)
_SIZES = [size / 1000 for size in (*_RUSSIAN, *_EUROPEAN, *_BRAZILIAN, *_CANADIAN, *US_BARS.values())]


@lru_cache(maxsize=1024)
def nearest_size(diameter: float) -> float:
    """The nearest size of any series, a metric one where two are about as near."""
    return min(_SIZES, key=lambda size: abs(size - diameter) - SAME_DIAMETER * (round(size, 3) == size))


@lru_cache(maxsize=1024)
def standard_size(diameter: float) -> bool:
    """Whether a measured diameter is in a national series. A whole 19 mm is not the American 19.1."""
    misfit = min(abs(size - diameter) for size in _SIZES)
    from_whole_millimetres = abs(round(diameter, 3) - diameter)
    return misfit <= SAME_DIAMETER and misfit <= from_whole_millimetres + SAME_DIAMETER / 10
