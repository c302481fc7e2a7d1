"""Small models for the review. Expected figures in these tests are worked by hand from the sizes given."""

import ifcverdict
from samples.builder import Builder, Rectangle

PRECAST = {"Pset_ConcreteElementGeneral": {"ConstructionMethod": "Precast"}}


def review(folder, *models, job=None, **options):
    paths = [model.write(folder / f"{model.name}.ifc") for model in models]
    return ifcverdict.check(paths, job, coordination=True, **options)


def findings(results, rule=""):
    own = [subject for subject in results.subjects if subject.method == "coordination"]
    return [subject for subject in own if subject.checks[0].id.startswith(f"coordination.{rule}")]


def codes(results):
    return [subject.checks[0].reason.code.removeprefix("coordination_") for subject in findings(results)]


def column(model, x, y=0.0, foot=0.0, head=3.0, size=0.4, **labels):
    return model.prism("IfcColumn", Rectangle(size, size), (x, y, foot), (x, y, head), **{"material": "B25"} | labels)


def table(footings=True, **options):
    """Four columns on a 6 m square under a slab from 3.0 to 3.2 m, and the slab's GlobalId."""
    model = Builder("structure", **options)
    for x, y in ((0, 0), (6, 0), (0, 6), (6, 6)):
        column(model, x, y, name=f"C{x}{y}")
        if footings:
            model.box("IfcFooting", (x - 0.8, y - 0.8, -0.5), (x + 0.8, y + 0.8, 0), material="B25")
    return model, model.box("IfcSlab", (-2, -2, 3.0), (8, 8, 3.2), name="S", material="B25")
