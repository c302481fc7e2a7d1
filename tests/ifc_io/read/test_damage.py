"""One broken element costs only that element, and input past the limits is refused quickly."""

import random
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from pytest import approx

from ifc_io.model import Problem, UnusableFile
from ifc_io.step import limits
from mapping.reading import word_problem
from mapping.reading.problems import PROBLEMS
from tests.ifc_io.read.step import SCHEMAS, Raw, Step, codes, enum, read

ROOT = Path(__file__).parents[3]


def body(f):
    return f.box((0, 0, 0), (4000, 300, 600))


def placed_by(text):
    return lambda f: (
        [body(f)],
        f("IfcLocalPlacement", None, f("IfcAxis2Placement3D", f.point(0, 0, 0), f("IfcDirection", Raw(text)), None)),
    )


def circular_placement(f):
    axes = f.axes()
    placement = f("IfcLocalPlacement", f("IfcLocalPlacement", f.ahead(2), axes), axes)
    return [body(f)], placement


def deep_placement(f):
    parent = None
    for _ in range(limits.NESTING + 1):
        parent = f("IfcLocalPlacement", parent, f.origin)
    return [body(f)], parent


def circular_map(f):
    target = f("IfcCartesianTransformationOperator3D", None, None, f.point(0, 0, 0), None, None)
    return [f("IfcMappedItem", f.map([f.ahead(3)]), target)], None


def circular_boolean(f):
    cutter = body(f)
    return [f("IfcBooleanResult", enum("DIFFERENCE"), f.ahead(1), cutter)], None


def circular_curve(f):
    curve = f("IfcCompositeCurve", [f("IfcCompositeCurveSegment", enum("CONTINUOUS"), True, f.ahead(2))], False)
    return [f.extrusion(f("IfcArbitraryClosedProfileDef", enum("AREA"), None, curve), 100)], None


def curve_on_a_direction(f):
    """The kernel dies on this one."""
    curve = f("IfcTrimmedCurve", f.direction((1, 0)), [f.point(0, 0)], [f.point(9, 0)], True, enum("CARTESIAN"))
    curve = f("IfcCompositeCurve", [f("IfcCompositeCurveSegment", enum("CONTINUOUS"), True, curve)], False)
    return [f.extrusion(f("IfcArbitraryClosedProfileDef", enum("AREA"), None, curve), 100)], None


def doubling(f, item, levels):
    for _ in range(levels):
        source = f.map([item])
        item = f.mapped(f.map([f.mapped(source), f.mapped(source, (9, 0, 0))]))
    return item


def outline(*points):
    return lambda f: (
        [f.extrusion(f("IfcArbitraryClosedProfileDef", enum("AREA"), None, f.polyline(*points)), 900)],
        None,
    )


BROKEN = {
    **{
        text: (placed_by(text), "element_damaged")
        for text in (
            "(NAN,0.,1.)",
            "(0.,1.#QNAN,1.)",
            "(-nan(ind),0.,1.)",
            "(1.E999,0.,1.)",
            "($,0.,1.)",
            "(0.,'a',1.)",
            "(0.,0.,1.",
            "(0.,0.,'1.)",
            "(" * 100_000 + ")" * 100_000,
        )
    },
    "zero direction": (placed_by("(0.,0.,0.)"), "element_direction"),
    "parallel axes": (lambda f: ([body(f)], f.placement(z=(1, 0, 0), x=(2, 0, 0))), "element_direction"),
    "circular placement": (circular_placement, "element_circular_placement"),
    "deep placement": (deep_placement, "element_nesting"),
    "circular map": (circular_map, "element_circular_shape"),
    "circular boolean": (circular_boolean, "element_circular_shape"),
    "circular curve": (circular_curve, "element_nesting"),
    "a billion items": (lambda f: ([doubling(f, body(f), 30)], None), "element_too_complex"),
    "missing item": (lambda f: ([body(f), Raw("#99999")], None), "element_damaged"),
    "missing placement": (lambda f: ([body(f)], Raw("#99999")), "element_damaged"),
    "wrong type": (lambda f: ([f.extrusion(f.point(0, 0), 100)], None), "element_geometry"),
    "a curve on a direction": (curve_on_a_direction, "element_geometry"),
    "a vast radius": (
        lambda f: ([f.extrusion(f.profile("IfcTShapeProfileDef", 600, 900, 250, 150, 1e12), 9)], None),
        "element_size",
    ),
    "no depth": (lambda f: ([f.extrusion(f.profile("IfcCircleProfileDef", 50), 0)], None), "element_size"),
    "bow tie": (outline((0, 0), (90, 90), (90, 0), (0, 70), (0, 0)), "element_profile_crosses"),
    "far": (lambda f: ([body(f)], f.placement((1e15, 0, 0))), "element_far"),
}


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize("fault", BROKEN, ids=lambda fault: fault[:20])
def test_a_broken_member_costs_only_itself(tmp_path, schema, fault):
    f = Step(schema)
    make, code = BROKEN[fault]
    f.element("IfcBeam", [body(f)], label="before")
    f.element("IfcBeam", *make(f), label="broken")
    f.element("IfcBeam", [body(f)], label="after")
    model = read(tmp_path, f)
    assert [(member.name, member.area) for member in model.members] == [
        ("before", approx(0.18)),
        ("after", approx(0.18)),
    ]
    assert [(remark.name, remark.problem.code) for remark in model.unread] == [("broken", code)]
    assert model.unread[0].affects == {model.unread[0].guid}


def two_beams():
    f = Step()
    beams = [f.element("IfcBeam", [body(f)], f.placement((0, y, 0))) for y in (0, 20000)]
    line = f.polyline((30, 50, 50), (2000.5, 50, 50), (3970, 50, 50))
    f.element("IfcReinforcingBar", [f.disk(line)], f.placement((0, 20000, 0), (0, 0, 7)), label="bar")
    f.opening(beams[1], [f.box((500, 0, 300), (700, 300, 400))], placement=f.placement((0, 20000, 0)))
    f.rooted("IfcRelAssociatesMaterial", None, None, [beams[1]], f("IfcMaterial", "B25", None, None))
    return f.text()


@pytest.mark.parametrize(
    ("old", "new", "affected"),
    [
        ("2000.5", "NaN", [1]),
        ("7.000000000000", "NaN", [1]),
        ("'bar',", "'bar',(", [0, 1]),
        ("IFCREINFORCINGBAR", "IFCREINFORCINGBARS", [0, 1]),
        ("IFCOPENINGELEMENT(", "IFCOPENINGELEMENT((", [1]),
        ("IFCRELVOIDSELEMENT(", "IFCRELVOIDSELEMENT((", [1]),
        ("'B25'", "B25", [1]),
    ],
)
def test_damage_to_a_bar_an_opening_or_a_material_reaches_the_member(tmp_path, old, new, affected):
    assert two_beams().count(old) == 1
    model = read(tmp_path, two_beams().replace(old, new).encode())
    assert set().union(*(remark.affects for remark in model.unread)) == {model.members[k].guid for k in affected}
    assert codes(model.warnings) == ["file_records_dropped"]


def test_seeded_mutations_never_crash_and_never_lose_an_element_in_silence(tmp_path):
    rng, lines = random.Random(8), two_beams().split("\n")
    tokens = ["$", "*", "0.", "-1.", "1.E30", "#1", "#12", "#30", "()", "'x'", ".T.", "(#9)", "((1.))", "7", ""]
    outcomes = set()
    for _ in range(150):
        changed, at = list(lines), rng.randrange(7, len(lines) - 3)
        head, rest = lines[at].split("(", 1)
        found = rng.choice(list(re.finditer(r"#\d+|'[^']*'|[-\d.]+|\$|\*", rest)))
        changed[at] = f"{head}({rest[: found.start()]}{rng.choice(tokens)}{rest[found.end() :]}"
        try:
            model = read(tmp_path, "\n".join(changed).encode())
        except UnusableFile as error:
            outcomes.add(error.problem.code)
            continue
        assert len(model.members) + len(model.bars) + len(model.unread) >= 3, changed[at]
        outcomes.update(codes(model.unread))
        assert all(word_problem(remark.problem).render("ru") for remark in model.unread + model.warnings)
    assert {"element_damaged", "element_malformed", "file_no_unit"} <= outcomes


def test_every_problem_code_has_words():
    paths = [*(ROOT / "ifc_io").rglob("*.py"), *(ROOT / "mapping/structure").rglob("*.py")]
    source = "".join(path.read_text(encoding="utf-8") for path in paths)
    used = set(
        re.findall(
            r'"((?:file|archive|element|opening|bar|mesh|duplicate|result|accessories|kind|layer)_[a-z_]+)"', source
        )
    )
    assert used - {"bar_size"} | {"tendon"} == set(PROBLEMS)  # bar_size is a table of the job
    words = word_problem(Problem("bar_diameter_differs", {"where": "Name", "stated": 0.0127, "diameter": 0.0227}))
    assert "12,7 мм" in words.render("ru")


CAPPED = """
import resource, sys
from ifc_io.model import UnusableFile
from ifc_io.read.files import read_model
resource.setrlimit(resource.RLIMIT_DATA, (600 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
for path in sys.argv[1:]:
    try:
        read_model([path])
    except UnusableFile as error:
        print(error.problem.code)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux resource limits")
def test_input_past_the_limits_is_refused_under_a_cap_on_memory_and_time(tmp_path, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    with (tmp_path / "large.ifc").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    for name, size in (("swollen.ifczip", limits.FILE_BYTES + 1), ("understated.ifczip", 10)):
        with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("m.ifc", b" " * 2**22)
            archive.infolist()[0].file_size = size
    f = Step()
    f.element("IfcReinforcingBar", [doubling(f, f.disk(f.polyline((0, 0, 0), (900, 0, 0))), 30)])
    (tmp_path / "bars.ifc").write_bytes(f.to_bytes())
    f = Step()
    f.element("IfcReinforcingBar", [doubling(f, f.disk(f.polyline(*((k, k % 2, 0) for k in range(5000)))), 15)])
    (tmp_path / "points.ifc").write_bytes(f.to_bytes())
    paths = [
        tmp_path / name for name in ("large.ifc", "swollen.ifczip", "understated.ifczip", "bars.ifc", "points.ifc")
    ]
    done = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True, cwd=ROOT, timeout=120)
    expected = ["file_too_large", "archive_too_large", "archive_damaged", "file_too_many_bars", "file_too_many_bars"]
    assert (done.stdout.split(), done.returncode) == (expected, 0), done.stderr
