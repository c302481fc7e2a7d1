import pytest

import ifcverdict
from samples import catalog


@pytest.mark.parametrize(("sample", "has_cores"), [("composite-column", True), ("sheet-pile-road", False)])
def test_the_infill_of_a_pipe_has_no_core(tmp_path, sample, has_cores):
    ifcverdict.init(catalog.write(sample, tmp_path).model, out=tmp_path / "new", lang="en")
    assert ("steel cores in concrete" in (tmp_path / "new" / "job.toml").read_text(encoding="utf-8")) is has_cores
