"""Records a release: what it offers, and the files that it writes for our own small models.

    PYTHONPATH=CHECKOUT_OF_THE_RELEASE python tests/compatibility/record.py tests/compatibility/COMMIT

A record is made once and never renewed: it stands for what users already have.
"""

import inspect
import json
import re
import shutil
import sys
import tempfile
import zipfile
from enum import Enum
from pathlib import Path

import surface

import ifcverdict
from samples import catalog
from samples.builder import Builder, Rectangle

HEADER = "Name;Case;x [m];N [kN];My [kN*m];Mz [kN*m];Qy [kN];Qz [kN];Long share;My_n [kN*m]\n"
FORCES = HEADER + "Б-1;1;1,5;0;500;0;0;20;0,7;400\nБ-2;1;;0;20;0;0;10;0,7;15\nБ-9;1;;0;20;0;0;10;0,7;15\n"
JOB = 'format = 1\n\n[materials]\n"Бетон" = "B25"\n\n[[member]]\nselect = "IfcBeam"\nmin_cover_mm = 20\n'


def beams(names):
    """Like beams, side by side. Б-3 has no grade."""
    model = Builder("beams", bars="group")
    for place, name in enumerate(names):
        y, material = 2.0 * place, "Unknown" if name == "Б-3" else "Бетон"
        model.prism("IfcBeam", Rectangle(0.3, 0.5), (0, y, 0), (3, y, 0), name=name, material=material)
        corners = [(y - 0.1, -0.2), (y + 0.1, -0.2), (y + 0.1, 0.2), (y - 0.1, 0.2)]
        model.bars([[(0.025, *corner), (2.975, *corner)] for corner in corners], 0.02, material="A500")
    return model


def write_beams(folder):
    folder.mkdir()
    model = beams(["Б-1", "Б-2", "Б-3"]).write(folder / "model.ifc")
    bodiless = f"#9000=IFCBEAM('{'1' * 22}',$,'no body',$,$,$,$,$,$);\nENDSEC;"
    data, _, end = model.read_text().rpartition("ENDSEC;")
    model.write_text(data + bodiless + end)
    (folder / "job.toml").write_text(JOB, encoding="utf-8")
    (folder / "forces.csv").write_text(FORCES, encoding="utf-8")
    given = model, folder / "job.toml", folder / "forces.csv"
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch)
        for version in ("2.1", "3.0"):
            ifcverdict.check(*given, out, bcf=version)
            shutil.copy(out / "issues.bcf", folder / f"issues-{version}.bcf")
        for name in ("results.json", "model.checked.ifc"):
            shutil.copy(out / name, folder)
        ifcverdict.check(model, folder / "job.toml", out=out)
        shutil.copy(out / "results.json", folder / "results-no-forces.json")
    ifcverdict.init(model, folder / "init")
    (folder / "init/requirements.ids").unlink()
    changes = ifcverdict.diff(folder / "results-no-forces.json", folder / "results.json")
    documents = {
        "results": json.loads((folder / "results.json").read_bytes()),
        "inspect": ifcverdict.inspect(model, folder / "job.toml"),
        "diff": changes.as_json(),
    }
    return {name: sorted(surface.json_keys(json.loads(json.dumps(each)))) for name, each in documents.items()}


def write_sample(name, folder):
    model = catalog.write(name, folder).model
    with zipfile.ZipFile(folder / "model.ifczip", "w", zipfile.ZIP_DEFLATED, compresslevel=9) as archive:
        archive.write(model, model.name)
    model.unlink()
    with tempfile.TemporaryDirectory() as out:
        return surface.names_in(surface.check_case(folder, out=out), Path(out, "issues.bcf"))


def api():
    """Every export, and those methods of the exported classes that the release's manual names."""
    docs = Path(ifcverdict.__file__).parents[1] / "docs"
    manual = "".join((docs / page).read_text(encoding="utf-8") for page in ("api.md", "section-engine.md"))
    documented = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", manual))))
    signatures, attributes, members = {}, {}, {}
    for name in ifcverdict.__all__:
        thing = getattr(ifcverdict, name)
        if inspect.isclass(thing) and issubclass(thing, Enum):
            members |= {f"{name}.{member.name}": member.value for member in thing}
            continue
        signatures[name] = surface.arguments(thing)
        if inspect.isclass(thing):
            named = documented.intersection(surface.public_attributes(thing))
            attributes[name] = sorted(named | set(getattr(thing, "__dataclass_fields__", ())))
            for method in sorted(named):
                if inspect.isfunction(getattr(thing, method)):
                    signatures[f"{name}.{method}"] = surface.arguments(getattr(thing, method))
    returned = {name: surface.public_attributes(each) for name, each in surface.returned_objects().items()}
    return {
        "signatures": signatures,
        "attributes": attributes,
        "members": members,
        "returned": returned,
    }


def save(path, entries):
    """One entry to a line."""
    lines = [
        f"{json.dumps(key, ensure_ascii=False)}: {json.dumps(value, ensure_ascii=False)}"
        for key, value in entries.items()
    ]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def main(folder):
    folder.mkdir()
    described = api()
    described |= {"flags": surface.flags(), "job_keys": surface.job_keys(), "json_keys": write_beams(folder / "beams")}
    for name, entries in described.items():
        save(folder / f"{name}.json", entries)
    for name in catalog.names():
        save(folder / "samples" / name / "names.json", write_sample(name, folder / "samples" / name))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
