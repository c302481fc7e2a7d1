"""A chamber whose elements are shared with a building."""

import tomllib
from itertools import pairwise

import ifcverdict
from tests.mapping.methods.chamber.models import CONCRETE, SITE, Box, entry


def checked(folder, chamber, model, with_job=True):
    job = tomllib.loads(entry(*chamber.charge(), open_roof=False, more=SITE)) if with_job else None
    return ifcverdict.check(model.write(folder / "model.ifc"), job).subjects


def verdicts(subjects, name):
    return [[(check.id, check.status) for check in each.checks] for each in subjects if each.name == name]


def test_a_slab_that_runs_on_past_the_chamber_is_also_checked_as_with_no_job(tmp_path):
    for reach, is_left_to_others in ((0.6, False), (6.0, True)):
        chamber = Box(floor=None, open_roof=False)
        model = chamber.build()
        model.box("IfcSlab", (-reach, -0.6, -0.5), (4.2, 4.2, 0), name="base", material=CONCRETE)
        alone = verdicts(checked(tmp_path, chamber, model, with_job=False), "base")
        (found,) = verdicts(checked(tmp_path, chamber, model), "base")
        assert ([found] == alone) == is_left_to_others
        assert any(check_id.startswith("rc.strength") for check_id, _ in found) == is_left_to_others


class InLifts(Box):
    def plan(self, ifc_class, outline, bottom, top, name):
        levels = [bottom, (bottom + top) / 2, top] if ifc_class == "IfcWall" else [bottom, top]
        for low, high in pairwise(levels):
            super().plan(ifc_class, outline, low, high, name)


def test_walls_in_two_lifts_make_the_same_chamber(tmp_path):
    def panels(chamber):
        subjects = checked(tmp_path, chamber, chamber.build())
        return {each.id: (each.status, each.values) for each in subjects if each.method == "chamber"}

    assert panels(InLifts(open_roof=False)) == panels(Box(open_roof=False))
