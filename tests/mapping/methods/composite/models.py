"""Small composite models, and running a check or a calculation on them."""

import numpy as np
import shapely

import ifcverdict
from samples.builder import Builder, IShape, Rectangle

CORE = IShape(width=0.151, depth=0.305, web=0.008, flange=0.0115)
GIRDER = IShape(width=0.3, depth=0.39, web=0.01, flange=0.016)
EXAMPLE_1 = "[[composite]]\nRy_MPa = 235\nRsc_MPa = 435\n"
HEADER = "Name,Case,x [m],N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN]"


def cage(model, length=6.0, ties=True, bottom=0.01, top=(0.01, 0.1725)):
    for z, size in ((-0.1725, bottom), (top[1], top[0])):
        model.bars([[(0.02, y, z), (length - 0.02, y, z)] for y in (-0.095, 0.095)], size, material="A500")
    hoop = [(-0.104, -0.181), (0.104, -0.181), (0.104, 0.181), (-0.104, 0.181), (-0.104, -0.181)]
    if ties:
        model.bars([[(x, y, z) for y, z in hoop] for x in np.arange(0.1, length, 0.25)], 0.006, material="A240")


def encased_beam(core=CORE, shift=(0, 0), ends=(0, 6), steel="С255", cut=False, ties=True, bars=True, **options):
    """Example 1, along world X."""
    model, outline = Builder("beam", **options), Rectangle(0.25, 0.405)
    outline = outline.polygon - core.polygon if cut else outline
    model.prism("IfcBeam", outline, (0, 0, 0), (6, 0, 0), name="B", material="B30")
    model.prism("IfcBeam", core, (ends[0], *shift), (ends[1], *shift), name="I", material=steel)
    if bars:
        cage(model, ties=ties)
    return model


def floor(beams=(0.0,), edges=(-1.5, 1.5), under=0.0, thickness=0.15, span=12.0, slab=True, **options):
    """Steel beams G0, G1, ... whose top flanges are at Z = 0, under a slab."""
    model = Builder("floor", **options)
    if slab:
        model.box("IfcSlab", (0, edges[0], under), (span, edges[1], under + thickness), name="S", material="B25")
    for number, y in enumerate(beams):
        model.prism("IfcBeam", GIRDER, (0, y, -0.195), (span, y, -0.195), name=f"G{number}", material="С345")
    return model


def studs(model, pitch=0.2, diameter=0.019, height=0.1, span=12.0, **labels):
    for x in np.arange(pitch / 2, span, pitch):
        for y in (-0.06, 0.06):
            model.fastener((x, y, 0), (x, y, height), diameter, **labels)
    return model


def ribbed(length, count):
    """A slab of 80 on ribs 75 deep, 50 wide at the foot and 90 at the top, in (along, up)."""
    pitch = length / count
    middles = pitch * (np.arange(count) + 0.5)
    ribs = [shapely.Polygon([(x - 0.025, 0), (x + 0.025, 0), (x + 0.045, 0.075), (x - 0.045, 0.075)]) for x in middles]
    return shapely.union_all([shapely.box(0, 0.075, length, 0.155), *ribs])


def check(folder, model, job="", forces=(), header=HEADER):
    """Here and in `calc`, a row with no long-term share is short-term."""
    (folder / "job.toml").write_text(job + "\n[[member]]\nlong_share = 0\n", encoding="utf-8")
    (folder / "forces.csv").write_text("\n".join([header, *forces]), encoding="utf-8")
    table = folder / "forces.csv" if forces else None
    return ifcverdict.check(model.write(folder / "model.ifc"), job=folder / "job.toml", forces=table)


def calc(folder, job):
    if "\nlong_share" not in job:
        job = job.replace("[[composite]]\n", "[[composite]]\nlong_share = 0\n")
    (folder / "job.toml").write_text(job, encoding="utf-8")
    return ifcverdict.calc(folder / "job.toml").subjects[0]


def composite(results, name=None):
    (found,) = [each for each in results.subjects if each.method == "composite" and name in (None, each.name)]
    return found


def named(subject, name):
    (found,) = [each for each in subject.checks if each.id in (name, f"composite.{name}")]
    return found


def reasons(subject):
    return {each.reason.code for each in subject.checks if each.reason}


def steps(found, symbol):
    return [step.value / step.unit.scale for step in found.steps if step.symbol == symbol]
