"""Seeded sweeps over awkward sections, loads and anchorage."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from calc.section import Section, ultimate
from tests.calc.section.random_sections import LAYOUTS, OUTLINES, random_loads, random_section, random_shares

pytestmark = pytest.mark.filterwarnings("error")
CASES = 30


def cases(layout, kinds=OUTLINES):
    rng = np.random.default_rng(LAYOUTS.index(layout))
    for kind in kinds:
        section = random_section(rng, kind, layout)
        yield rng, section, random_loads(rng, CASES), random_shares(rng, CASES, len(section.bars))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_answer_is_in_equilibrium_and_on_the_limit(layout):
    for rng, section, loads, shares in cases(layout):
        squash = -section.squash_limit
        found = section.load_factor(loads, shares=shares)
        carried = loads * found.factor[:, None]
        assert found.converged.all()
        assert section.forces(found.planes, shares) == pytest.approx(carried, abs=1e-7 * squash)
        assert (section.strain_usage(found.planes, shares) <= 1 + 1e-6).all()
        by_tag = sum(section.resultants(found.planes, tag, shares) for tag in ("concrete", "steel", "bars"))
        assert by_tag == pytest.approx(carried, abs=1e-7 * squash)

        real = np.abs(carried).max(axis=1) > 1e-6 * squash
        assert section.strain_state(carried[real] * 1.001, shares[real]).overloaded.all()
        lower = carried[real] * rng.choice([1e-9, 0.3, 0.999], size=(real.sum(), 1))
        assert section.strain_state(lower, shares[real]).within_limits.all()
        assert section.load_factor(loads[::-1][real], lower, shares[real]).converged.all()


@pytest.mark.parametrize("layout", ["scattered", "one face", "corners"])
def test_the_quick_and_the_sure_search_find_the_same_load(layout, monkeypatch):
    for _, section, loads, shares in cases(layout, OUTLINES[::2]):
        quick = section.load_factor(loads, shares=shares).forces
        with monkeypatch.context() as patch:
            patch.setattr(ultimate, "_QUICK_STEPS", 0)
            sure = section.load_factor(loads, shares=shares).forces
        assert sure == pytest.approx(quick, rel=1e-4, abs=-1e-7 * section.squash_limit)


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("layout", ["scattered", "one", "none"])
def test_turning_mirroring_and_moving_change_nothing(layout, mirror):
    for rng, section, loads, shares in cases(layout):
        angle, shift = rng.uniform(0, 2 * np.pi), rng.uniform(-300, 300, 2)
        matrix = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]) * (1, mirror)

        def move(points, matrix=matrix, shift=shift):
            return np.asarray(points) @ matrix + shift

        parts = [replace(part, shape=shapely.transform(part.shape, move)) for part in section.parts]
        bars = [replace(bar, **dict(zip("yz", move((bar.y, bar.z)), strict=True))) for bar in section.bars]
        turned = np.column_stack([loads[:, 0], (loads[:, :0:-1] @ matrix)[:, ::-1]])  # (Mz, My) turns as (y, z)
        there = Section(parts, bars, tuple(shift)).load_factor(turned, shares=shares)
        here = section.load_factor(loads, shares=shares)
        size = np.linalg.norm(loads, axis=1)
        assert there.factor * size == pytest.approx(here.factor * size, rel=1e-5, abs=-1e-8 * section.squash_limit)


def test_a_solver_that_runs_out_of_steps_says_so_and_claims_no_more_than_it_proved(monkeypatch):
    _, section, loads, _ = next(cases("scattered"))
    true = section.load_factor(loads).factor
    monkeypatch.setattr(ultimate, "_QUICK_STEPS", 0)
    monkeypatch.setattr(ultimate, "_BRACKET_STEPS", 1)
    cut_short = section.load_factor(loads)
    assert not cut_short.converged.all()
    assert (cut_short.factor <= true * (1 + 1e-6)).all()
