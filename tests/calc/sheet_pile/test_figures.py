"""A table belongs to the combination that its check quotes."""

import re
from dataclasses import replace

from calc.core.figure import Table
from calc.sheet_pile import check_wall
from calc.sheet_pile.data import Combination
from tests.calc.sheet_pile.examples import ABUTMENT, BRAKING, cap


def test_the_steps_are_those_of_the_combination_that_governs_the_fixity():
    # Both fix the wall at the same depth, and the second moves its top further.
    lighter = Combination("lighter", cap(270, 18.3, -119.2), cap(356.7, 23.9, -154.6))
    calculation = check_wall(replace(ABUTMENT, combinations=(lighter, BRAKING)), brief=True)
    quoted = [check.where.render() for check in calculation.checks if "fixity" in check.id]
    tables = [each.title.render() for each in calculation.figures() if isinstance(each, Table)]
    tabled = [re.search("combination.*", title)[0] for title in tables if "by steps" in title]
    assert len(quoted) == 2 and sorted(tabled) == sorted(quoted)
