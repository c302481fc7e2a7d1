"""Small runs of LIRA-SAPR written by hand, and the forces that they give to members."""

from itertools import product

from mapping.forces import Forces
from mapping.forces.analysis.entry import Analysis
from mapping.forces.analysis.load import with_analysis
from mapping.forces.analysis.read.files import read_run
from mapping.grades import Grades
from mapping.job.file import job_from
from mapping.reading import load_model
from mapping.structure import assemble
from samples.builder import Builder
from tests.mapping.forces.analysis.layouts import write

AS_GIVEN = {"origin_m": [0, 0, 0], "turn_deg": 0}
BAR = ["N (кН)", "Mk (кН*м)", "My (кН*м)", "Qz (кН)", "Mz (кН*м)", "Qy (кН)"]
PLATE = ["Nx (кПа)", "Ny (кПа)", "Txy (кПа)", "Mx (кН*м/м)", "My (кН*м/м)", "Mxy (кН*м/м)", "Qx (кН/м)", "Qy (кН/м)"]


def structure_of(path):
    return assemble(load_model([path]), job_from({}), Grades({}))


def imported(structure, entry):
    return with_analysis(Forces(), structure, [read_run(Analysis(**entry), structure.job)])


def by_name(mapping):
    return {member.name: value for member, value in mapping.items()}


def codes(subject):
    return {check.reason.code for check in subject.checks if check.reason}


def lira(folder, elements, rows, stiffness="S0 3e6 30 50", envelope=False, **more):
    """An entry for `elements`, each a list of points, with `rows` of (element, section, case, forces in kN and m)."""
    nodes = list(dict.fromkeys(point for each in elements for point in each))
    records = [[10 if len(each) == 2 else 44, 1, *(nodes.index(point) + 1 for point in each)] for each in elements]
    documents = {1: records, 3: [[1, stiffness]], 4: nodes}
    text = "".join(f"({n}/" + "".join(" ".join(map(str, r)) + "/" for r in own) + ")" for n, own in documents.items())
    (folder / "model.txt").write_text(text)
    header = ["№ элем", "№ сечен", "Критерий" if envelope else "№ РСН", *(BAR if len(elements[0]) == 2 else PLATE)]
    design = write(folder / "forces.csv", [[header, *map(list, rows)]])
    return {"program": "lira", "model": [str(folder / "model.txt")], "design": [design], **more}


def simple_span(element, start, end, load=20.0, span=6.0, sections=3, case=1):
    """Rows of a part of a simply supported beam under a uniform load."""
    for k in range(sections):
        x = start + (end - start) * k / (sections - 1)
        yield element, k + 1, case, 0, 0, load * x * (span - x) / 2, load * (span / 2 - x), 0, 0


def slab_on_a_column(path, opening=False, screed=False):
    model = Builder("slab")
    slab = model.box("IfcSlab", (-2, -2, 2.8), (2, 2, 3), name="S", material="B25")
    model.box("IfcColumn", (-0.2, -0.2, 0), (0.2, 0.2, 2.8), name="C", material="B25")
    if opening:
        model.opening(slab, (0.6, 0.6, 2.7), (1.8, 1.8, 3.1))
    if screed:
        model.box("IfcSlab", (-2, -2, 3), (2, 2, 3.05), name="Screed", material="Стяжка цементно-песчаная")
    return structure_of(model.write(path / "slab.ifc"))


def slab_entry(folder, thickness=0.2, skip=lambda x, y: False, **more):
    """Elements of 0.2 m in the slab's top face. In the first combination Mx = -100 + 200·|y| and Qx = 50."""
    elements, rows = [], []
    for i, j in product(range(-10, 10), repeat=2):
        x, y = 0.2 * i + 0.1, 0.2 * j + 0.1
        if not skip(x, y):
            elements.append([(round(0.2 * (i + a), 1), round(0.2 * (j + b), 1), 3) for b in (0, 1) for a in (0, 1)])
            rows.append((len(elements), 1, 1, 1000, 0, 0, -100 + 200 * abs(y), 0, 7 * abs(y), 50, 0))
            rows.append((len(elements), 1, 2, 0, 0, 0, 10, 0, 0, 0, 0))
    return lira(folder, elements, rows, f"GEI 3e6 0.2 {thickness}", **AS_GIVEN, **more)


def at(rows, x, y):
    return [row.design for row in rows if abs(row.x - 2 - x) + abs(row.y - 2 - y) < 1e-3]
