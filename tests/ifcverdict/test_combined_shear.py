"""Combined shear is no pass while a shear alone is not checked."""

import ifcverdict
from samples import catalog


def test_a_crushed_column_does_not_pass_combined_shear(tmp_path):
    files = catalog.write("rc-frame", tmp_path)
    found = set()
    for subject in ifcverdict.check(files.model, files.job, files.forces).subjects:
        status = {check.id: check.status for check in subject.calculation.checks}
        if "rc.shear_both" in status and "rc.shear_z" in status:
            found.add((status["rc.shear_y"], status["rc.shear_z"], status["rc.shear_both"]))
    assert ("pass", "pass", "pass") in found
    assert {both for *alone, both in found if "not_checked" in alone} == {"not_checked"}
