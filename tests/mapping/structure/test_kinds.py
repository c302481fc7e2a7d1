"""Kind from shape and bars, from the table and from the job. Expected sizes are those that the tests draw."""

import numpy as np
import pytest

import ifcverdict
from samples.builder import Builder

BEAM_ROW = "Name,N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN]\nM,0,30,0,0,20"
PLATE_ROW = "Name,Nx [kN/m],Ny [kN/m],Mx [kN*m/m],My [kN*m/m],Mxy [kN*m/m],Qx [kN/m],Qy [kN/m]\nM,0,0,20,1,0,5,0"


def lying(folder, ifc_class, width, depth, links=True, length=6.0, along_y=False):
    model = Builder("test")
    turn = (lambda x, y, z: (y, x, z)) if along_y else (lambda x, y, z: (x, y, z))
    model.box(ifc_class, (0, 0, 0), turn(length, width, depth), name="M", material="B25")
    corners = [(0.05, 0.05), (width - 0.05, 0.05), (width - 0.05, depth - 0.05), (0.05, depth - 0.05)]
    model.bars([[turn(x, y, z) for x in (0.03, length - 0.03)] for y, z in corners], 0.02, material="A500")
    if links:
        ring = [(0.035, 0.035), (width - 0.035, 0.035), (width - 0.035, depth - 0.035), (0.035, depth - 0.035)]
        places = np.arange(0.05, length, 0.15)
        model.bars([[turn(x, y, z) for y, z in (*ring, ring[0])] for x in places], 0.008, material="A240")
    return model.write(folder / f"{ifc_class}.ifc")


def listed(path, job=None):
    return ifcverdict.inspect(path, job)["members"][0]


def checked(path, table, job=None):
    path.with_suffix(".csv").write_text(table, encoding="utf-8")
    results = ifcverdict.check(path, job, path.with_suffix(".csv"))
    return results.model.members[0], {check.id: check for check in results.subjects[0].calculation.checks}


@pytest.mark.parametrize(
    ("ifc_class", "width", "depth", "links", "kind"),
    [
        ("IfcSlab", 0.24, 0.455, True, "beam"),
        ("IfcSlab", 0.24, 0.455, False, "slab"),
        ("IfcSlab", 1.2, 0.25, True, "beam"),
        ("IfcSlab", 2.0, 0.2, True, "slab"),
        ("IfcWall", 0.2, 0.5, True, "beam"),
        ("IfcWall", 0.2, 0.5, False, "wall"),
    ],
)
def test_links_make_a_slender_plate_a_beam(tmp_path, ifc_class, width, depth, links, kind):
    assert listed(lying(tmp_path, ifc_class, width, depth, links))["kind"] == kind


def test_a_beam_gets_one_verdict_whatever_its_class(tmp_path):
    as_slab, as_beam = (checked(lying(tmp_path, name, 0.3, 0.5), BEAM_ROW)[1] for name in ("IfcSlab", "IfcBeam"))
    assert {key: check.status for key, check in as_slab.items()} == {key: each.status for key, each in as_beam.items()}
    assert as_slab["rc.strength"].utilisation == pytest.approx(as_beam["rc.strength"].utilisation)


@pytest.mark.parametrize(
    ("ifc_class", "width", "depth", "links", "table", "is_plate"),
    [
        ("IfcSlab", 0.3, 0.5, True, PLATE_ROW, True),
        ("IfcSlab", 0.6, 0.3, False, BEAM_ROW, False),
        ("IfcBeam", 1.0, 0.25, True, PLATE_ROW, True),
        ("IfcFooting", 1.4, 0.3, False, BEAM_ROW, False),
        ("IfcFooting", 1.4, 0.3, False, PLATE_ROW, True),
        ("IfcFooting", 0.8, 0.4, False, PLATE_ROW, True),
    ],
)
def test_a_borderline_member_follows_its_table(tmp_path, ifc_class, width, depth, links, table, is_plate):
    member, checks = checked(lying(tmp_path, ifc_class, width, depth, links), table)
    assert "input.forces" not in checks
    assert (member.thickness, member.area) == pytest.approx((depth, None) if is_plate else (None, width * depth))


@pytest.mark.parametrize(("ifc_class", "width", "table"), [("IfcBeam", 0.3, PLATE_ROW), ("IfcSlab", 5, BEAM_ROW)])
def test_a_plain_beam_or_slab_refuses_the_other_forces(tmp_path, ifc_class, width, table):
    assert checked(lying(tmp_path, ifc_class, width, 0.4), table)[1]["input.forces"].status == "not_checked"


@pytest.mark.parametrize("along_y", [False, True])
@pytest.mark.parametrize("width", [0.9, 2.4])
def test_a_strip_footing_lists_all_its_sizes(tmp_path, width, along_y):
    found = listed(lying(tmp_path, "IfcFooting", width, 0.4, False, 12, along_y))
    sizes = [found[key] for key in ("length_m", "width_m", "thickness_m", "area_m2")]
    assert sizes == pytest.approx([12, width, 0.4, width * 0.4])
    assert found["axes"]["x"] == [float(not along_y), float(along_y), 0]


def test_the_job_is_obeyed_or_refused_aloud(tmp_path):
    beam = {"member": [{"kind": "beam"}]}
    strip = lying(tmp_path, "IfcSlab", 2.0, 0.2, links=False)
    assert (listed(strip, beam)["kind"], listed(strip, beam)["area_m2"]) == ("beam", pytest.approx(0.4))
    assert checked(strip, PLATE_ROW, beam)[1]["input.forces"].status == "not_checked"
    floor = ifcverdict.inspect(lying(tmp_path, "IfcSlab", 5.0, 0.2), beam)
    assert floor["members"][0]["kind"] == "slab"
    assert [each["code"] for each in floor["warnings"]] == ["read_kind_refused"]
