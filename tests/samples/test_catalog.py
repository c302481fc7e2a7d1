import pytest

from mapping.job.file import load_job
from samples import catalog


def test_a_sample_is_written_with_its_job_and_forces(tmp_path):
    files = catalog.write("rc-frame", tmp_path / "new folder")
    assert {path.name for path in files.model.parent.iterdir()} == {"rc-frame.ifc", "job.toml", "forces.csv"}
    assert files.model.read_bytes().startswith(b"ISO-10303-21;")
    assert load_job(files.job).path == files.job
    assert files.forces.is_file()


def test_names_are_spelt_with_hyphens(tmp_path):
    assert {"rc-frame", "chamber", "sheet-pile-road", "settling-wall"} <= set(catalog.names())
    with pytest.raises(ValueError, match="rc-frame"):
        catalog.write("rc_frame", tmp_path)
