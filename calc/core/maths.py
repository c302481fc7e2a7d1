"""The functions a formula may call. Each takes numbers or arrays, and lets a NaN through instead of hiding it."""

from __future__ import annotations

from functools import reduce

import numpy as np
from numpy import arccos, arcsin, arctan, cbrt, cos, exp, log, log10, pi, sin, sqrt, tan

__all__ = [
    "arccos",
    "arcsin",
    "arctan",
    "cbrt",
    "cos",
    "exp",
    "log",
    "log10",
    "maximum",
    "minimum",
    "pi",
    "sin",
    "sqrt",
    "tan",
]


def minimum(*values: float) -> float:
    return reduce(np.minimum, values)


def maximum(*values: float) -> float:
    return reduce(np.maximum, values)
