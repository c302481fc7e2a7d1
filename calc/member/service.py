"""The forces in service, under which cracks are checked.

A force takes its characteristic value where that is given. Any other is guessed from its design value, in two ways:
the cautious guess opens cracks the most, and the favourable one the least.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from calc.core import Origin, Sheet, Text
from calc.core.units import kN, kNm
from calc.sp63.design import LONG_PART, WEAKEST, Load

GREATEST_LOAD_FACTOR = 1.4  # the greatest ratio of a design force to its characteristic value
_FORCES = ("N", "My", "Mz")

CHARACTERISTIC = Text("Characteristic force", "Нормативное усилие")


def needs_characteristic(loads: Sequence[Load]) -> bool:
    """Whether any force has to be guessed."""
    for load in loads:
        for name, design in zip(_FORCES, (load.N, load.My, load.Mz), strict=True):
            if design and name not in load.characteristic:
                return True
    return False


def service_forces(load: Load, favourable: bool = False) -> tuple[float, float, float]:
    """N, My and Mz. The cautious guess is the design value, and the favourable one that over 1.4.

    Compression closes cracks, so beside a known moment the two guesses at it change places.
    """
    known = load.characteristic
    divisor = GREATEST_LOAD_FACTOR if favourable else 1.0
    closes_cracks = load.N < 0 and ("My" in known or "Mz" in known)
    divisor_of_N = GREATEST_LOAD_FACTOR / divisor if closes_cracks else divisor
    return known.get("N", load.N / divisor_of_N), known.get("My", load.My / divisor), known.get("Mz", load.Mz / divisor)


def service_sheet(load: Load, forces: Sequence[float]) -> Sheet:
    """A sheet that opens with the forces in service, each marked as given or as guessed."""
    sheet = Sheet(notes=() if load.located else (WEAKEST,))
    for name, symbol, unit, force in zip(_FORCES, load.symbols, (kN, kNm, kNm), forces, strict=True):
        if force:
            origin = Origin.FORCES if name in load.characteristic else Origin.DEFAULT
            sheet.put(symbol, force, unit, CHARACTERISTIC, origin)
    return sheet


def lasting_forces(load: Load, forces: Sequence[float]) -> tuple[float, float, float]:
    """The long-term part of these `forces` in service. Unless it is given, it is in the design forces' proportion."""
    lasting = []
    for name, whole, design, long in zip(_FORCES, forces, (load.N, load.My, load.Mz), load.lasting, strict=True):
        if name in load.characteristic_long:
            lasting.append(load.characteristic_long[name])
        elif load.long is None:
            lasting.append(whole * load.long_share)
        else:
            lasting.append(whole * long / design if design else long)
    N, My, Mz = lasting
    return N, My, Mz


def service_loads(loads: Sequence[Load], favourable: bool = False) -> list[Load]:
    """The loads, and alone each long-term part that is not one share: the short-term load may be what relieves it."""
    found = list(loads)
    for load in loads:
        if load.long is not None or load.characteristic_long:
            N, My, Mz = lasting_forces(load, service_forces(load, favourable))
            if N or My or Mz:
                known = {"N": N, "My": My, "Mz": Mz}
                alone = replace(load, N=N, My=My, Mz=Mz, long_share=1.0, long=None, characteristic_long={})
                found.append(replace(alone, case=LONG_PART(case=load.case), characteristic=known))
    return found
