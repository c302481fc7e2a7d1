"""All the forces between two neighbouring rows of a linear member."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from mapping.forces import ForceRow
from mapping.forces.diagram.curves import Basis, Curve

SHEAR_OF = {"My": "Qz", "Mz": "Qy"}


@dataclass(frozen=True, slots=True)
class Piece:
    """From `start` to `end`, the places of its two rows. `curves` are by the name of the moment."""

    start: float
    end: float
    first: ForceRow
    last: ForceRow
    curves: Mapping[str, Curve]

    @property
    def basis(self) -> Basis:
        return max((curve.basis for curve in self.curves.values()), default=Basis.UNIFORM)

    @property
    def fixed(self) -> bool:
        """Whether the rows leave no other diagram, so that a shortfall on this one is proven."""
        return self.basis < Basis.BOUND and self.first.concurrent

    def peaks(self) -> list[float]:
        found = (curve.peak() for curve in self.curves.values())
        return [x for x in found if x is not None]

    def row_at(self, x: float) -> ForceRow:
        """N and T run straight. The shears keep the rows' own signs; `Curve.shear` gives them as slopes."""
        first, last = self.first, self.last
        design = self._straight(first.design, last.design, x)
        for name, curve in self.curves.items():
            design[name] = curve.moment(x)
            if (shear := SHEAR_OF[name]) in design:
                is_signed = curve.signs[0] == curve.signs[1]
                slope = curve.shear(x)
                design[shear] = curve.signs[0] * slope if is_signed else math.copysign(slope, first.design[shear])
        share = None
        if first.long_share is not None and last.long_share is not None:
            share = first.long_share + (last.long_share - first.long_share) * self._part(x)
        return ForceRow(
            case=first.case if first.case == last.case else f"{first.case} … {last.case}",
            design=design,
            x=x,
            long_share=share,
            characteristic=self._following(first.characteristic, last.characteristic, design, x),
            source=first.source,
            long=self._following(first.long, last.long, design, x),
            characteristic_long=self._following(first.characteristic_long, last.characteristic_long, design, x),
            concurrent=self.fixed,
            rebuilt=True,
        )

    def _part(self, x: float) -> float:
        return (x - self.start) / (self.end - self.start)

    def _straight(self, first: Mapping[str, float], last: Mapping[str, float], x: float) -> dict[str, float]:
        part = self._part(x)
        return {name: force + (last[name] - force) * part for name, force in first.items() if name in last}

    def _following(
        self, first: Mapping[str, float], last: Mapping[str, float], design: Mapping[str, float], x: float
    ) -> dict[str, float]:
        """Long-term or characteristic forces. They leave the straight line as the design ones do, in proportion."""
        if not first and not last:
            return {}
        found = self._straight(first, last, x)
        straight = self._straight(self.first.design, self.last.design, x)
        for name, force in design.items():
            if name not in found:
                if (ratio := self._ratio(first, last, name)) is not None:
                    found[name] = ratio * force
            elif bulge := force - straight[name]:
                ratio = self._load_ratio(first, last, name)
                if ratio is None:
                    del found[name]
                else:
                    found[name] += ratio * bulge
        return found

    def _load_ratio(self, first: Mapping[str, float], last: Mapping[str, float], name: str) -> float | None:
        """Their load between the rows over the design load: by their own shears, or else by the force `name`."""
        for moment, curve in self.curves.items():
            shear, design_load = SHEAR_OF[moment], curve.first.Q - curve.last.Q
            if name in (moment, shear) and shear in first and shear in last and design_load:
                return (curve.signs[0] * first[shear] - curve.signs[1] * last[shear]) / design_load
        return self._ratio(first, last, name)

    def _ratio(self, first: Mapping[str, float], last: Mapping[str, float], name: str) -> float | None:
        """To the design force, at the row where that is the greater."""
        known = [(self.first.design[name], first.get(name)), (self.last.design[name], last.get(name))]
        for whole, part in sorted(known, key=lambda pair: -abs(pair[0])):
            if whole and part is not None:
                return part / whole
        return None
