"""Annotation of the public exports. Each file is opened once, and no geometry is read."""

import json
import shutil
import subprocess
from pathlib import Path
from unittest.mock import patch

import ifcopenshell
import ifcopenshell.validate
import pytest

from calc.core import Calculation, Subject
from ifc_io.annotate.property_sets import annotate
from ifc_io.model import SourceFile
from ifc_io.step.source import open_source
from mapping.property_sets import property_sets
from mapping.results import Results
from tests.ifc_io.annotate.test_annotate import EVERY_UNIT
from tests.mapping.verdicts import bending

HERE = Path(__file__).parents[1]
CALCULATIONS = [Calculation((bending(each),), tuple(EVERY_UNIT)) for each in (0.5, 1.25)]


@pytest.fixture(scope="module")
def copies(shared, tmp_path_factory):
    """For each model: its bytes, its annotated copy, and the status written on each element."""
    folder, made = tmp_path_factory.mktemp("annotated"), []
    for path in sorted((shared / "models").glob("*.ifc")):
        source = open_source(path)
        elements = (source.ifc.by_type("IfcElement") or source.ifc.by_type("IfcStructuralMember"))[:6]
        subjects = [Subject(str(i), "rc", "", (each.GlobalId,), CALCULATIONS[i % 2]) for i, each in enumerate(elements)]
        sets = property_sets(Results(tuple(subjects)), "ru")
        file = SourceFile(path, source.sha256, source.ifc.schema, 1.0, source=source)
        (folder / path.name).write_bytes(annotate(file, {each.id(): sets[each.GlobalId] for each in elements}, ()))
        made.append((source, folder / path.name, {each.guids[0]: each.status.value for each in subjects}))
    assert len(made) == 25
    return made


def errors(ifc, numbers):
    """What the validator finds in these entities. Their references still lead into the whole file."""
    logger = ifcopenshell.validate.json_logger()
    with patch.object(ifcopenshell.file, "__iter__", lambda _: map(ifc.by_id, numbers)):
        ifcopenshell.validate.validate(ifc, logger)
    return sorted(
        (str(each.get("instance")), str(each.get("attribute")), each["message"]) for each in logger.statements
    )


def test_no_line_changes_and_no_validation_error_is_added(copies):
    """Old lines are unchanged, so a new error can lie only in a new entity or in an inverse of one that it names."""
    for source, path, statuses in copies:
        copy = open_source(path)
        at = source.raw.rindex(b"ENDSEC")
        assert copy.raw.startswith(source.raw[:at].rstrip(b" \t")), path.name
        assert copy.raw.endswith(source.raw[at:]), path.name
        assert (copy.dropped, copy.dangling) == (source.dropped, source.dangling), path.name
        added = range(source.last_id + 1, copy.ifc.get_max_id() + 1)
        named = {part.id() for number in added for part in copy.ifc.traverse(copy.ifc.by_id(number), 1)}
        named = sorted(named - {0, *added})
        assert len(named) >= len(statuses) > 0
        assert errors(copy.ifc, [*named, *added]) == errors(source.ifc, named), path.name
        guids = [copy.ifc.by_id(number)[0] for number in added if copy.ifc.by_id(number).is_a("IfcRoot")]
        assert all(copy.raw.count(guid.encode()) == 1 for guid in guids), path.name


def test_web_ifc_reads_the_verdicts(copies, need):
    node = shutil.which("node")
    need(node and (HERE / "node_modules" / "web-ifc").is_dir(), "web-ifc (npm install --prefix tests/ifc_io)")
    command = [node, str(HERE / "web_ifc.js"), *(str(path) for _, path, _ in copies)]
    printed = subprocess.run(command, capture_output=True, check=True, encoding="utf-8", timeout=300).stdout
    for (_, path, statuses), found in zip(copies, json.loads(printed.splitlines()[-1]), strict=True):
        assert {guid: values["Status"] for guid, values in found.items()} == statuses, path.name
        for values in found.values():
            assert values["GoverningCheck"] == "Прочность при изгибе"
            assert float(values["Utilisation"]) == {"pass": 0.5, "fail": 1.25}[values["Status"]]
