"""Walls modelled in many ways, checked with the samples' jobs."""

import shutil
from pathlib import Path

import numpy as np

import ifcverdict
import samples
from samples.builder import Builder, Pipe

SAMPLES = Path(samples.__file__).parent
ROAD = (SAMPLES / "sheet_pile_road" / "job.toml").read_text(encoding="utf-8")
ABUTMENT = (SAMPLES / "sheet_pile_abutment" / "job.toml").read_text(encoding="utf-8")
ABUTMENT = ABUTMENT.replace("[sheet_pile.continuum]", "")
PIPE = Pipe(0.82, 0.013)


def with_keys(job, keys):
    return job.replace("[[sheet_pile]]\n", f"[[sheet_pile]]\n{keys}\n")


def without(job, *keys):
    return "\n".join(line for line in job.split("\n") if line.split(" =")[0] not in keys)


def job_file(folder, job):
    shutil.copy(SAMPLES / "sheet_pile_road" / "layers.csv", folder)
    (folder / "job.toml").write_text(job, encoding="utf-8")
    return folder / "job.toml"


def run(folder, model, job=ROAD):
    return ifcverdict.check(model.write(folder / "wall.ifc"), job=job_file(folder, job))


def walls(folder, model, job=ROAD):
    return [subject for subject in run(folder, model, job).subjects if subject.method == "sheet_pile"]


def line(count, start=(0.0, 0.0), step=(0.99, 0.0)):
    return [tuple(np.add(start, np.multiply(step, index))) for index in range(count)]


def add(model, centres, section=PIPE, toe=-16.3, top=6.7, ifc_class="IfcPile", **labels):
    labels.setdefault("material", "С345")
    return [model.prism(ifc_class, section, (*at, toe), (*at, top), **labels) for at in centres]


def row(count=5, **options):
    model = Builder("wall")
    add(model, line(count), **options)
    return model
