"""A chamber whose elements are shared with a building."""

import tomllib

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
        assert verdicts(checked(tmp_path, chamber, model), "base") == (alone if is_left_to_others else [])
