"""An independent solver, given the same diagrams, finds the same ultimate forces."""

import numpy as np
import pytest
import shapely
from concreteproperties import stress_strain_profile as profiles
from concreteproperties.concrete_section import ConcreteSection
from concreteproperties.material import Concrete, Steel, SteelBar
from concreteproperties.pre import add_bar
from sectionproperties.pre.geometry import Geometry

from calc.section import Section
from tests.calc.section.random_sections import OUTLINES, random_section


def steel_profile(law):
    """In N and mm, compression positive, and level far beyond any strain that is reached."""
    strains = [-1.0, *(-e for e in reversed(law.strains)), 1.0]
    stresses = [float(-law.stress(-e)) / 1e6 for e in strains]
    return profiles.SteelProfile(strains, stresses, law.plateaus[1] / 1e6, law.modulus / 1e6, 1.0)


def peer(section):
    law = section.parts[0].law
    strains = [-1.0, *(-e for e in reversed(law.strains)), law.limits[0]]
    ultimate = profiles.ConcreteUltimateProfile(
        strains, [float(-law.stress(-e)) / 1e6 for e in strains], law.plateaus[0] / 1e6
    )
    concrete = Concrete("c", 0, profiles.ConcreteLinear(law.modulus / 1e6), "grey", ultimate, 0)
    materials = [concrete, *(Steel("s", 0, steel_profile(part.law), "red") for part in section.parts[1:])]
    geometry = None
    for part, material in zip(section.parts, materials, strict=True):
        piece = Geometry(shapely.transform(part.shape, lambda points: points * 1e3), material)
        geometry = piece if geometry is None else geometry + piece
    for bar in section.bars:
        material = SteelBar("b", 0, steel_profile(bar.law), "black")
        geometry = add_bar(geometry, bar.area * 1e6, material, bar.y * 1e3, bar.z * 1e3)
    return ConcreteSection(geometry, moment_centroid=tuple(1e3 * np.array(section.origin)))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", OUTLINES)
def test_ultimate_forces_agree_within_half_a_percent(kind):
    rng = np.random.default_rng(OUTLINES.index(kind))
    section = random_section(rng, kind, "scattered")
    squash, about_y, about_z = section.forces((-0.004, 0, 0))[0]
    section = Section(section.parts, section.bars, origin=(-about_z / squash, -about_y / squash))
    theirs = peer(section)
    # The peer always crushes the concrete, so the force is high enough for the concrete to govern here too.
    for part_of_squash in (0.25, 0.45):
        N = part_of_squash * section.squash_limit
        result = theirs.ultimate_bending_capacity(theta=rng.uniform(-np.pi, np.pi), n=-N)
        moment = np.array([result.m_x, result.m_y]) / 1e3
        ours = section.capacity(N, np.arctan2(moment[1], moment[0]))
        assert ours.converged.all()
        assert ours.factor[0] == pytest.approx(np.hypot(*moment), rel=5e-3)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(3))
def test_pure_bending_of_an_encased_beam_agrees(seed):
    section = random_section(np.random.default_rng(seed), "encased", "corners")
    result = peer(section).ultimate_bending_capacity()
    ours = section.capacity(0.0, np.arctan2(result.m_y, result.m_x))
    assert ours.factor[0] == pytest.approx(result.m_xy / 1e3, rel=5e-3)
