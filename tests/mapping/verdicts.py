"""Made-up verdicts on real models, and ways to look into the files that they are written to."""

import io
import zipfile
from functools import cache

import bcf.bcfxml
import numpy as np
from lxml import etree

from calc.core import Calculation, Clause, Rule, Subject, Text, Value, reason
from calc.core.units import kNm, mm
from ifc_io.read.files import read_model
from mapping.results import Results
from samples.builder import Builder, Rectangle

CODE = Text("SP 63.13330.2018", "СП 63.13330.2018")
BENDING = Rule("rc.bending", Clause(CODE, "8.1.8"), Text("Bending strength", "Прочность при изгибе"))
COVER = Rule("rc.cover", Clause(CODE, "10.3.2"), Text("Cover", "Защитный слой"), detailing=True)
PITCH = Rule("rc.pitch", Clause(CODE, "10.3.13"), Text("Stirrup pitch", "Шаг хомутов"), unconfirmed=True)
NO_FORCES = reason("test_no_forces", "No forces were given", "Усилия не заданы")
NO_GRADE = reason("test_no_grade", "{name} has no grade", "У материала {name} нет класса")
MOMENT = Value("My_ult", 200e3, kNm, Text("Ultimate moment", "Предельный момент"))

GOOD_COVER, THIN_COVER = (COVER.at_least(cover * mm, 20 * mm, mm) for cover in (30, 15))
UNLOADED = BENDING.not_checked(NO_FORCES)


def bending(utilisation):
    return BENDING.at_most(utilisation * 200e3, 200e3, kNm)


def judged(model, default=None, values=(MOMENT,), **by_name):
    """A subject per member, with the checks given for its name, or else the default ones."""
    calculation = cache(lambda checks: Calculation(checks, tuple(values)))
    default = default or (bending(0.5), GOOD_COVER)
    subjects = [
        Subject(f"rc:{each.guid}", "rc", each.name, (each.guid,), calculation(tuple(by_name.get(each.name, default))))
        for each in model.members
    ]
    return Results(tuple(subjects), model=model)


def frame(seed="first", depth=0.5, without=(), **options):
    """Beams B1 to B3 on columns C1 to C4. `depth` is that of B1, whose top stays where it is."""
    built = Builder("frame", guid_seed=seed, **options)
    for i in range(4):
        built.prism("IfcColumn", Rectangle(0.4, 0.4), (6 * i, 0, 0), (6 * i, 0, 3), name=f"C{i + 1}", material="B25")
    for i in range(3):
        h, start, end = depth if i == 0 else 0.5, 6 * i + 0.2, 6 * i + 5.8
        if f"B{i + 1}" not in without:
            ends = (start, 0, 3 - h / 2), (end, 0, 3 - h / 2)
            built.prism("IfcBeam", Rectangle(0.3, h), *ends, name=f"B{i + 1}", material="B25")
            lines = [[(start + 0.03, y, 3.05 - h), (end - 0.03, y, 3.05 - h)] for y in (-0.1, 0.1)]
            built.bars(lines, 0.02, material="A500")
    return built


def model_of(content, folder, name="frame.ifc"):
    """Reads a builder, or the bytes of a file."""
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.to_bytes())
    return read_model([path])


def guid_of(model, name):
    return next(member.guid for member in model.members if member.name == name)


def far_away(degrees=30):
    matrix = np.eye(4)
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    matrix[:2, :2], matrix[:3, 3] = [[c, -s], [s, c]], (300_000, -250_000, 140)
    return matrix


def entries(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        assert len(set(archive.namelist())) == len(archive.namelist())
        return {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return stream.getvalue()


class Seen:
    """A topic as plain XML shows it, in either version."""

    def __init__(self, folder, files):
        self.files = {name.partition("/")[2]: data for name, data in files.items() if name.startswith(folder + "/")}
        self.markup = etree.fromstring(self.files["markup.bcf"])
        self.topic = self.markup.find("Topic")
        self.guid, self.status = self.topic.get("Guid"), self.topic.get("TopicStatus")
        self.title, self.description = self.topic.findtext("Title"), self.topic.findtext("Description")
        opening = "Viewpoint and Author = 'ifcverdict'"  # the first comment, which only points to the viewpoint
        self.comments = [each.text for each in self.markup.xpath(f".//Comment[not({opening})]/Comment")]

    @property
    def view(self):
        return etree.fromstring(self.files["viewpoint.bcfv"])

    @property
    def selected(self):
        return [each.get("IfcGuid") for each in self.view.findall("Components/Selection/Component")]


def topics(data):
    files = entries(data)
    return [Seen(name.partition("/")[0], files) for name in files if name.endswith("/markup.bcf")]


@cache
def _schema(path):
    return etree.XMLSchema(etree.parse(str(path)))


def assert_valid(data, version, shared, tmp_path):
    """Against the published schemas, and in bcf-client."""
    kinds = {".bcf": "markup", ".bcfv": "visinfo", ".bcfp": "project", ".version": "version"}
    kinds |= {"extensions.xml": "extensions", "documents.xml": "documents"}
    files = entries(data)
    assert etree.fromstring(files["bcf.version"]).get("VersionId") == version
    for name, content in files.items():
        for ending in filter(name.endswith, kinds):
            _schema(shared / "bcf-schemas" / version / f"{kinds[ending]}.xsd").assertValid(etree.fromstring(content))
    (tmp_path / "valid.bcf").write_bytes(data)
    with bcf.bcfxml.load(tmp_path / "valid.bcf") as opened:
        assert len(opened.topics) == len(topics(data))
        assert opened.project.project_id
        for topic in opened.topics.values():
            assert topic.topic.title
            assert all(each.snapshot and each.visualization_info.guid for each in topic.viewpoints.values())
            if topic.topic.topic_status:
                assert topic.topic.topic_status in opened.extensions.topic_statuses.topic_status
