"""The three samples, from IFC to BCF."""

import zipfile

import pytest
from pytest import approx

import ifcverdict
from calc.core import Status
from samples import catalog
from tests.mapping.methods.composite.models import composite

EXAMPLE_4 = {"seam_force_kN": 927.3, "slab_width_mm": 3000, "a_crc_mm": 0.202, "deflection_elastic_mm": 16.6}


@pytest.mark.parametrize(
    ("sample", "name", "status", "values"),
    [
        ("composite-beam", "B1", Status.PASS, {"My_ult_kNm": 218.5, "My_plastic_kNm": 220.1}),
        ("composite-column", "C1", Status.PASS, {"load_factor": 2.27, "N_ult_hand_kN": 8615}),
        ("composite-slab-beam", "B2", Status.REVIEW, EXAMPLE_4),
    ],
)
def test_sample(tmp_path, sample, name, status, values):
    files, out = catalog.write(sample, tmp_path), tmp_path / "out"
    subject = composite(ifcverdict.check(files.model, job=files.job, forces=files.forces, out=out, lang="ru"), name)
    assert subject.status is status
    assert {key: subject.values[key] for key in values} == approx(values, rel=0.005)
    assert (out / f"{sample}.checked.ifc").read_bytes().count(b"'Verdict_Composite'") >= 1
    with zipfile.ZipFile(out / "issues.bcf") as topics:
        viewpoints = b"".join(topics.read(entry) for entry in topics.namelist() if entry.endswith(".bcfv"))
    assert all(guid.encode() in viewpoints for guid in subject.guids) == (status is not Status.PASS)
