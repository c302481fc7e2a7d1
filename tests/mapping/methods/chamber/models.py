"""Chambers modelled in the many ways people do, and a way to check them. The inside corner is `at`."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon, box

from mapping.forces import Forces
from mapping.grades import Grades
from mapping.job.file import load_job
from mapping.methods.chamber import METHOD
from mapping.methods.method import Context
from mapping.reading import load_model
from mapping.run import run_method
from mapping.structure import assemble
from samples.builder import Builder

CONCRETE = "B30 F100"
BAR, BEAM_BAR = 0.016, 0.020
ONE_BAR, ONE_BEAM_BAR = (math.pi * d**2 / 4 for d in (BAR, BEAM_BAR))
NX, NY = 16, 18  # bars along X and along Y, on each face of every panel
AX, AY, BEAM_A = 0.04, 0.056, 0.05
LAP = 1.05  # two anchorage lengths of a 16 mm A400 bar in B30 are 0.974 m


@dataclass
class Box:
    """`walls`, `beams` and `bars` name a way of modelling; see the methods of the same names."""

    L: float = 4.0
    B: float = 3.6
    H: float = 4.2
    h: float = 0.4
    window: bool = True
    open_roof: bool = True
    walls: str = "butt"
    beams: str | None = "centred"
    bars: str | None = "bent"
    haunch: float = 0.0
    floor: str | None = "slab"
    tie: bool = True
    door: tuple | None = None  # in the left wall: from, to, sill, head
    bare: tuple = ()
    at: tuple = (0, 0, 0)
    name: str = "K-1"
    material: str | None = CONCRETE
    steel: str | None = "A400"
    b: float = 0.4
    end: float = 0.04  # from a panel's bars to its free edge
    embedded: float = 0.15  # how far "straight" bars enter their supports

    def build(self, model=None, **options):
        self.model = model or Builder("variant", **{"bars": "group"} | options)
        self._walls()
        self._slabs()
        for face, (origin, axes, size, free) in self.panels().items():
            if self.beams and face != "floor":
                self._beams(face, origin, axes, size, free)
            if self.bars and face not in self.bare:
                self._bars(face, origin, axes, size, free)
        if self.window and self.open_roof and self.tie:
            L, B, H = self.L, self.B, self.H
            self.box("IfcBeam", (L - 0.6, -self.h / 2, H - 0.6), (L, B + self.h / 2, H), "tie")
            ends = [(0, -0.3, -0.5), (0, -0.3, 0), (0, B + 0.3, 0), (0, B + 0.3, -0.5)]
            self.lay([np.add(ends, (L - x, 0, H - z)) for x in (0.1, 0.5) for z in (0.1, 0.5)], BAR)
        return self.model

    def charge(self, mass=8):
        return mass, np.add(self.at, (self.L / 2, self.B / 2 - 0.2, 1.5))

    def box(self, ifc_class, low, high, name, material=""):
        labels = {"name": f"{self.name} {name}", "material": material or self.material}
        return self.model.box(ifc_class, np.add(low, self.at), np.add(high, self.at), **labels)

    def plan(self, ifc_class, outline, bottom, top, name):
        outline = shapely.transform(outline, lambda points: points + self.at[:2])
        labels = {"name": f"{self.name} {name}", "material": self.material}
        return self.model.plan(ifc_class, outline, bottom + self.at[2], top + self.at[2], **labels)

    def lay(self, lines, diameter):
        if len(lines):
            self.model.bars([np.add(line, self.at) for line in lines], diameter, material=self.steel)

    def panels(self):
        """Origin, rows for X, Y and depth, sizes, and whether the far edge of each axis is free."""
        L, B, H = self.L, self.B, self.H
        x, y, z = np.eye(3)
        found = {
            "right": (0 * x, (x, z, -y), (L, H), (self.window, self.open_roof)),
            "left": (B * y, (x, z, y), (L, H), (self.window, self.open_roof)),
            "rear": (0 * x, (y, z, -x), (B, H), (False, self.open_roof)),
        }
        if not self.window:
            found["front"] = (L * x, (y, z, x), (B, H), (False, self.open_roof))
        if not self.open_roof:
            found["roof"] = (H * z, (y, x, z), (B, L), (False, self.window))
            found["floor"] = (0 * x, (y, x, -z), (B, L), (False, self.window))
        return {face: (origin, np.array(axes), *rest) for face, (origin, axes, *rest) in found.items()}

    def _walls(self):
        L, B, h, style = self.L, self.B, self.h, self.walls
        end = L if self.window else L + h
        side, rear = {"butt": (h, 0), "through": (0, h), "centre": (0.9 * h, 0.9 * h)}.get(style, (h, h))
        outlines = {"right": box(-side, -h, end, 0), "left": box(-side, B, end, B + h)}
        outlines["rear"] = box(-h, -rear, 0, B + rear)
        if style == "mitre":
            outlines["right"] = Polygon([(0, 0), (-h, -h), (end, -h), (end, 0)])
            outlines["left"] = Polygon([(0, B), (end, B), (end, B + h), (-h, B + h)])
            outlines["rear"] = Polygon([(0, 0), (0, B), (-h, B + h), (-h, -h)])
        if not self.window:
            outlines["front"] = box(L, 0, L + h, B)
        for y, way in ((0, 1), (B, -1)) if self.haunch else ():
            outlines[f"haunch {y}"] = Polygon([(0, y), (self.haunch, y), (0, y + way * self.haunch)])
        if style == "solid":
            outlines = {"left": shapely.union_all(list(outlines.values()))}
        top = self.H if self.open_roof or style == "butt" else self.H + h
        for name, outline in outlines.items():
            pieces = [(outline, 0, top)]
            if style == "pieces":
                halves = [outline.intersection(box(-9, -9, 1.7, 1.3)), outline.difference(box(-9, -9, 1.7, 1.3))]
                halves = [part for half in halves for part in shapely.get_parts(half) if part.area]
                pieces = [(half, *levels) for half in halves for levels in ((0, 1.9), (1.9, top))]
            for piece in pieces:
                guid = self.plan("IfcWall", *piece, name)
                if self.door and name == "left":
                    start, stop, sill, head = self.door
                    low, high = (start, B - 0.05, sill), (stop, B + h + 0.05, head)
                    self.model.opening(guid, np.add(low, self.at), np.add(high, self.at))

    def _slabs(self):
        L, B, H, h = self.L, self.B, self.H, self.h
        if self.floor == "slab":
            self.box("IfcSlab", (-1.2, -1.2, -h), (L + 1.2, B + 1.2, 0), "floor")
        elif self.floor:
            ledge = 0.8 if self.floor == "strip" else 0
            strip = box(-h - ledge, -h - ledge, L + h + ledge, B + h + ledge)
            self.plan("IfcFooting", strip.difference(box(ledge, ledge, L - ledge, B - ledge)), -1.5, 0, "footing")
        if not self.open_roof:
            self.box("IfcSlab", (-h, -h, H), (L if self.window else L + h, B + h, H + h), "roof")

    def _beams(self, face, origin, axes, size, free):
        """Centred on the wall and overlapping it, flush inside, outside or both, or a strip against the outside."""
        h, b = self.h, self.b
        depths = {"centred": (-h / 2, 1.5 * h), "hidden": (0, h), "inward": (-h, h)}
        inner, outer = depths.get(self.beams, (0, 2 * h))
        for axis in (0, 1):
            if not free[1 - axis]:
                continue
            ordered, length, edge = axes[[axis, 1 - axis, 2]], size[axis], size[1 - axis]
            start = 0 if axis == 1 and face != "roof" else -outer
            corners = [(start, edge - b, h if self.beams == "strip" else inner)]
            corners.append((length if free[axis] else length + outer, edge, outer))
            self.box("IfcColumn" if axis else "IfcBeam", *(origin + corners @ ordered), f"{face} beam")
            if self.bars and f"{face} beam" not in self.bare:
                lines = []
                for depth in (inner + BEAM_A, outer - BEAM_A):
                    for across in np.linspace(edge - b + 0.05, edge - 0.05, 4):
                        line = self._bent(length, free[axis], depth, 0.5, 0.04)
                        lines.append(origin + np.insert(line, 1, across, axis=1) @ ordered)
                self.lay(lines, BEAM_BAR)

    def _bent(self, length, free, depth, leg, end):
        reach, turn = self.h - 0.07, depth - leg
        far = [(length - end, depth)] if free else [(length + reach, depth), (length + reach, turn)]
        return np.array([(-reach, turn), (-reach, depth), *far])

    def _bars(self, face, origin, axes, size, free):
        for axis, count, a in ((0, NX, AX), (1, NY, AY)):
            width = size[1 - axis] - (self.b if free[1 - axis] and self.beams else 0)
            shares = (np.arange(count) + 0.5) / count
            places = width * (shares**1.3 if self.bars == "uneven" else shares / 2 if self.bars == "half" else shares)
            lines = []
            for number, across in enumerate(places):
                for shift, line in self._lines(size[axis], free[axis], a, number):
                    for piece in self._cut(face, axis, across, line):
                        lines.append(origin + np.insert(piece, 1, across + shift, axis=1) @ axes[[axis, 1 - axis, 2]])
            self.lay(lines, BAR)

    def _lines(self, length, free, a, number):
        """(sideways shift, (along, depth) corners) of the bars of both faces at one place."""
        h, style = self.h, self.bars
        for depth in (a, h - a):
            bent = self._bent(length, free, depth, 0.4, self.end)
            if style in ("plain", "hairpins", "short hairpins"):
                yield 0, np.array([(0.02, depth), (length - 0.04, depth)])
            elif style == "straight" or (style == "one loose" and number == 3):
                yield 0, np.array([(-self.embedded, depth), (length + (-0.04 if free else self.embedded), depth)])
            elif style in ("lapped", "short laps", "staggered"):
                lap = {"lapped": LAP, "short laps": 0.3, "staggered": 0.62}[style]
                middle = length / 2 + (style == "staggered") * (0.6 if number % 2 else -0.6)
                yield 0, np.vstack([bent[:2], (middle + lap / 2, depth)])
                yield BAR, np.vstack([(middle - lap / 2, depth), bent[2:]])
            else:
                yield 0, bent
        if style in ("hairpins", "short hairpins"):
            leg, back = LAP + 0.05 if style == "hairpins" else 0.3, h - 0.07
            pin = np.array([(leg, a), (-back, a), (-back, h - a), (leg, h - a)])
            yield BAR, pin
            yield BAR, (length - 2 * back * free, 0) + pin * (-1, 1)

    def _cut(self, face, axis, across, line):
        if not (self.door and face == "left"):
            return [line]
        (start, stop), (low, high) = (self.door[:2], self.door[2:])[:: -1 if axis else 1]
        if not low - 0.03 < across < high + 0.03:
            return [line]
        before = np.vstack([line[:2], (start - 0.04, line[1, 1])])
        return [*[before] * (start > 0.1), np.vstack([(stop + 0.04, line[1, 1]), line[2:]])]


class Monolith(Box):
    """Walls, beams, tie and slabs as one meshed body, its corners up to `noise` out of place."""

    noise = 0.0

    def build(self, model=None, **options):
        self.boxes = []
        super().build(model, **options)
        boxes = np.round(self.boxes, 6)
        grid = [np.unique(boxes[..., axis]) for axis in range(3)]
        centres = np.stack(np.meshgrid(*((each[1:] + each[:-1]) / 2 for each in grid), indexing="ij"), axis=-1)
        filled = np.pad(sum(((low < centres) & (centres < high)).all(axis=-1) for low, high in boxes) > 0, 1)
        quads = []
        for axis in range(3):
            a, b = np.eye(3, dtype=int)[[(axis + 1) % 3, (axis + 2) % 3]]
            change = np.diff(filled.astype(int), axis=axis)
            for cell in np.argwhere(change):
                corners = cell - a - b + np.array([0 * a, a, a + b, b])
                quads.append(corners[:: -change[tuple(cell)]])
        nodes, faces = np.unique(np.reshape(quads, (-1, 3)), axis=0, return_inverse=True)
        points = np.column_stack([grid[axis][nodes[:, axis]] for axis in range(3)])
        points += np.random.default_rng(1).uniform(-self.noise, self.noise, points.shape)
        triangles = faces.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
        self.model.mesh("IfcBuildingElementProxy", points, triangles, name=self.name, material=self.material)
        return self.model

    def box(self, ifc_class, low, high, name, material=""):
        self.boxes.append(np.sort([low, high], axis=0))

    def plan(self, ifc_class, outline, bottom, top, name):
        x0, y0, x1, y1 = outline.bounds
        self.box(ifc_class, (x0, y0, bottom), (x1, y1, top), name)


def entry(mass, at, window=True, open_roof=True, more="", name="K-1", stage="II"):
    vents = "window_kg_m2 = 10\n" * window + f"roof_kg_m2 = {120 if window else 10}\n" * open_roof
    charge = f"{{ mass_kg = {mass}, tnt_factor = 1.0, at_m = {[float(each) for each in at]} }}"
    return f'[[chamber]]\nname = "{name}"\nstage = "{stage}"\ncharges = [{charge}]\n{vents}{more}\n'


def run(folder, model, job):
    """The subjects by their id after "chamber:", and the run."""
    return _run(folder, _read(folder, model), job)


def _read(folder, model):
    return load_model([model.write(folder / "model.ifc")], None)


def _run(folder, read, job):
    (folder / "job.toml").write_text(job, encoding="utf-8")
    loaded = load_job(folder / "job.toml")
    context = Context(assemble(read, loaded, Grades(loaded.materials)).apart, Forces())
    return {subject.id.removeprefix("chamber:"): subject for subject in run_method(METHOD, context)}, context


SITE = "yard = true\nroof_separate = true\n"
_READ, _CHECKED = {}, {}  # a chamber that many tests share is built once, and checked once for each job


def checked(folder, chamber, more=SITE, model=None, mass=8):
    """The subjects of one chamber by panel, the whole under ""."""
    job = entry(*chamber.charge(mass), chamber.window, chamber.open_roof, more)
    if model:
        subjects, _ = run(folder, model, job)
    else:
        built = repr(chamber)
        _READ[built] = _READ.get(built) or _read(folder, chamber.build())
        subjects = _CHECKED[built, job] = _CHECKED.get((built, job)) or _run(folder, _READ[built], job)[0]
    return {key.partition(":")[2]: subject for key, subject in subjects.items()}


def open_checks(subject):
    """The status and reason code of each check that does not pass."""
    return {c.id.removeprefix("chamber."): (c.status, c.reason.code) for c in subject.checks if c.status != "pass"}


def inputs(subject):
    return {step.symbol: step.value for step in subject.calculation.inputs}
