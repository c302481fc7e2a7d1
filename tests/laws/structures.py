"""The structures on which the laws are tried. A new method needs one here, and gets every law with it.

Each is sound under a `load` of 1 and overloaded under `overload`. The docstrings give the figures by hand, or the
example of the document.
"""

import math
from pathlib import Path

import numpy as np
import shapely

import samples
from samples.builder import Circle, IShape, Pipe, Rectangle
from samples.settling_wall import EXAMPLE_2
from tests.mapping.methods.chamber.models import Box

STRUCTURES = {}


class Structure:
    """`optional` gives, for a key of the job entry, a load and two values that disagree under that load.

    The subjects that count are those of `method` whose names start with `name`.
    """

    method = key = ""
    name = "M"
    overload = 2.0
    tolerance = 0.005  # a round shape that is exported as a polygon has a little less area
    optional = {}  # noqa: RUF012
    loads = ()  # keys whose absence means that there is no such load, which the result has to say

    def __init_subclass__(cls):
        STRUCTURES[cls.__name__] = cls()

    def draw(self, model):
        raise NotImplementedError

    def entry(self, way, load, folder):
        """Its entry under `key` in the job, with every input given."""
        raise NotImplementedError

    def rows(self, way, load):
        return []

    def job(self, way, load, folder):
        return {self.key or self.method: [self.entry(way, load, folder)]}


def simple_span(way, q, span):
    """A uniform load, as rows at the ends alone or at more places."""
    count = way.choice("rows", 3, 2, 4, 9)
    places = np.linspace(0, span, count).tolist()
    return [{"name": "M", "x": x, "My": q * x * (span - x) / 2, "Qz": q * (span / 2 - x)} for x in places]


def posts(model, span, top):
    for x in (0.15, span - 0.15):
        model.prism("IfcColumn", Rectangle(0.3, 0.3), (x, 0, -3), (x, 0, top), name="Post", material="B25")


def lengthwise(model, span, places, diameter):
    model.bars([[(x, y, z) for x in span] for y, z in places], diameter, material="A500")


def stirrups(model, xs, y, z, diameter):
    hoops = [[(x, -y, z), (x, -y, -z), (x, y, -z), (x, y, z), (x, -y, z)] for x in xs]
    model.bars(hoops, diameter, material="A240")


def ties(model, levels, half, diameter):
    ring = half * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
    model.bars([[(x, y, z) for x, y in ring] for z in levels], diameter, material="A240")


def mesh(model, size, depth, diameter, place):
    """Bars at 200 both ways. `place` turns (along, across, depth) into a point."""
    inner = depth - math.copysign(diameter, depth)
    along = [[place(x, y, depth) for x in (0.02, size[0] - 0.02)] for y in np.arange(0.1, size[1], 0.2)]
    across = [[place(x, y, inner) for y in (0.02, size[1] - 0.02)] for x in np.arange(0.1, size[0], 0.2)]
    model.bars(along + across, diameter, material="A500")


SERVICE = {"long_share": 0.5, "load_safety_factor": 1.2, "anchored_ends": True}


class Beam(Structure):
    """300 x 500 with 3Ø20 carries 165 kN*m by (8.4). It has 90 on a span of 5 m, between the axes of two columns."""

    method, key, overload = "rc", "member", 2.0
    optional = {"long_share": (1.79, 0, 1), "load_safety_factor": (1.75, 1, 1.4)}  # noqa: RUF012

    def draw(self, model):
        model.member(("IfcBeam", "IfcMember", "IfcSlab"), Rectangle(0.3, 0.5), (0, 0, 0), (5, 0, 0), "M", "B25")
        lengthwise(model, (0.025, 4.975), [(y, -0.2) for y in (-0.1, 0, 0.1)], 0.02)
        lengthwise(model, (0.025, 4.975), [(y, 0.2) for y in (-0.1, 0.1)], 0.01)
        stirrups(model, np.arange(0.1, 4.95, 0.2), 0.118, 0.218, 0.008)
        posts(model, 5, -0.25)

    def entry(self, way, load, folder):
        return SERVICE | {"deflection_ratio": 150}

    def rows(self, way, load):
        return simple_span(way, 28.8 * load, 5)


class Column(Structure):
    """400 x 400 with 4Ø25, 7 m between a footing and a floor. Its squash load is 0.85·14.5·0.16 + 0.79 = 2.76 MN."""

    method, key, overload = "rc", "member", 3.0
    optional = {  # noqa: RUF012
        "effective_length_factor": (1.2, 0.5, 2),
        "long_share": (1.95, 0, 1),
        "determinate": (1.8, False, True),
    }

    def draw(self, model):
        model.member(("IfcColumn", "IfcMember"), Rectangle(0.4, 0.4), (0, 0, 0), (0, 0, 7), "M", "B25")
        corners = [(x, y) for x in (-0.15, 0.15) for y in (-0.15, 0.15)]
        model.bars([[(x, y, 0.02), (x, y, 6.98)] for x, y in corners], 0.025, material="A500")
        ties(model, np.arange(0.1, 7, 0.3), 0.168, 0.008)
        model.box("IfcFooting", (-1, -1, -0.6), (1, 1, 0), name="Pad", material="B25")
        model.box("IfcSlab", (-3, -3, 7), (3, 3, 7.2), name="Floor", material="B25")

    def entry(self, way, load, folder):
        return SERVICE | {"effective_length_factor": 1.0, "determinate": False}

    def rows(self, way, load):
        return [{"name": "M", "N": -1000 * load, "My": 30 * load}]


class Slab(Structure):
    """200 thick with Ø12 at 200 carries 39.7 kN*m/m by (8.4). It is whole, in pours or triangles, or has a finish."""

    method, key, overload = "rc", "member", 2.5
    optional = {"long_share": (2.0, 0, 1)}  # noqa: RUF012

    def draw(self, model):
        whole, form = shapely.box(0, 0, 4, 3), model.way.choice("slab", "whole", "layers", "pours", "triangles")
        if form == "layers":
            layers = [("B25", 0.2), ("Минеральная вата", 0.12)]
            model.plan("IfcSlab", whole, -0.1, 0.22, name="M", material=layers)
        elif form == "whole":
            model.plan(model.way.choice("class", "IfcSlab", "IfcPlate"), whole, -0.1, 0.1, name="M", material="B25")
        else:
            first = shapely.box(0, 0, 1.7, 3) if form == "pours" else shapely.Polygon([(0, 0), (4, 0), (4, 3)])
            for piece in (first, whole - first):
                model.plan("IfcSlab", piece, -0.1, 0.1, name="M", material="B25")
        for depth in (-0.07, 0.07):
            mesh(model, (4, 3), depth, 0.012, lambda x, y, z: (x, y, z))

    def entry(self, way, load, folder):
        return SERVICE | {"x_axis": np.subtract(way.point(1, 0, 0), way.point(0, 0, 0)).tolist()}

    def rows(self, way, load):
        return [{"name": "M", "Mx": 20 * load, "My": 8 * load, "Qx": 20 * load}]


class Wall(Structure):
    """160 thick and 4 m high, in lifts or whole. Its squash load is 0.85·14.5·0.16 + 0.31 = 2.28 MN/m."""

    method, key, overload = "rc", "member", 6.0
    optional = {"effective_length_factor": (1.5, 0.5, 2)}  # noqa: RUF012

    def draw(self, model):
        form = model.way.choice("wall", "whole", "lifts", "layers", "lengths")
        boxes = {
            "lifts": [((0, -0.08, 0), (3, 0.08, 1.7)), ((0, -0.08, 1.7), (3, 0.08, 4))],
            "lengths": [((0, -0.08, 0), (1.4, 0.08, 4)), ((1.4, -0.08, 0), (3, 0.08, 4))],
            "layers": [((0, -0.08, 0), (3, 0.23, 4))],
        }
        material = [("B25", 0.16), ("Пенополистирол", 0.15)] if form == "layers" else "B25"
        for low, high in boxes.get(form, [((0, -0.08, 0), (3, 0.08, 4))]):
            model.box("IfcWall", low, high, name="M", material=material)
        for depth in (-0.052, 0.052):
            mesh(model, (3, 4), depth, 0.01, lambda x, z, y: (x, y, z))

    def entry(self, way, load, folder):
        return SERVICE | {"effective_length_factor": 1.0, "determinate": False}

    def rows(self, way, load):
        return [{"name": "M", "Ny": -400 * load, "Mx": 0, "My": 3 * load}]


class EncasedBeam(Structure):
    """Example 1 of the composite guide, under 108 kN*m. Its steel alone gives 1.4 MN, on a lever under 0.25 m."""

    method, overload = "composite", 3.5

    def draw(self, model):
        core, outline = IShape(width=0.151, depth=0.305, web=0.008, flange=0.0115), Rectangle(0.25, 0.405)
        outline = model.way.choice("void", outline, outline.polygon - core.polygon)
        model.member(("IfcBeam",), outline, (0, 0, 0), (6, 0, 0), "M", "B30")
        model.member(("IfcBeam", "IfcMember"), core, (0, 0, 0), (6, 0, 0), "Core", "С255")
        lengthwise(model, (0.02, 5.98), [(y, z) for y in (-0.095, 0.095) for z in (-0.1725, 0.1725)], 0.01)
        stirrups(model, np.linspace(0.05, 5.95, 25), 0.103, 0.1805, 0.006)

    def entry(self, way, load, folder):
        return SERVICE | {"min_cover_mm": 15, "bends_as_drawn": False}

    def rows(self, way, load):
        return simple_span(way, 24 * load, 6)


class EncasedColumn(Structure):
    """The section of example 6, 9 m high. Its squash load is 0.85·17·0.44 + 300·0.0386 + 400·0.01 = 22 MN."""

    method, overload = "composite", 4.0
    optional = {"effective_length_factor": (1.6, 0.5, 2)}  # noqa: RUF012

    def draw(self, model):
        core = IShape(width=0.37, depth=0.438, web=0.025, flange=0.04)
        model.member(("IfcColumn",), Rectangle(0.7, 0.7), (0, 0, 0), (0, 0, 9), "M", "B30")
        model.member(("IfcColumn", "IfcMember"), core, (0, 0, 0), (0, 0, 9), "Core", "С345")
        places = [(x, y) for x in (-0.28, 0, 0.28) for y in (-0.28, 0, 0.28) if x or y]
        model.bars([[(x, y, 0.02), (x, y, 8.98)] for x, y in places], 0.04, material="A500")
        ties(model, np.arange(0.1, 9, 0.28), 0.305, 0.01)

    def entry(self, way, load, folder):
        return SERVICE | {"effective_length_factor": 1.0, "determinate": False}

    def rows(self, way, load):
        return [{"name": "M", "N": -6000 * load, "My": 300 * load}]


class BeamUnderSlab(Structure):
    """An I 40Sh2 under 150 mm of slab, 8 m long. Its 4.5 MN on a lever of at most 0.3 m give under 1350 kN*m."""

    method, overload = "composite", 4.5

    def draw(self, model):
        beam = IShape(width=0.3, depth=0.39, web=0.01, flange=0.016)
        model.member(("IfcBeam", "IfcMember"), beam, (0, 0, -0.195), (8, 0, -0.195), "M", "С345")
        posts(model, 8, -0.39)
        cut = model.way.choice("pours", None, 3.3)
        for start, end in [(0, cut), (cut, 8)] if cut else [(0, 8)]:
            model.box("IfcSlab", (start, -1.2, 0), (end, 1.2, 0.15), name="Deck", material="B25")
        mesh(model, (8, 2.4), 0.04, 0.012, lambda x, y, z: (x, y - 1.2, z + 0.075))
        for x in np.arange(0.1, 8, 0.2):
            for y in (-0.06, 0.06):
                model.fastener((x, y, 0), (x, y, 0.1), 0.019)

    def entry(self, way, load, folder):
        return SERVICE | {"span_m": 8}

    def rows(self, way, load):
        return simple_span(way, 40 * load, 8)


class Chamber(Structure):
    """4 x 3.6 x 4.2 m with walls of 400, under 8 kg of TNT. The impulse grows as the charge does."""

    method, name, overload = "chamber", "K-1", 2.5

    def draw(self, model):
        walls = model.way.choice("walls", "butt", "through", "mitre", "pieces", "solid")
        Box(walls=walls).build(model)

    def entry(self, way, load, folder):
        at = way.point(2, 1.6, 1.5)
        mass, factor = way.choice("explosive", (8, 1.0), (6.4, 1.25))
        charges = [{"mass_kg": mass * load, "tnt_factor": factor, "at_m": at}]
        vents = {"window_kg_m2": 10, "roof_kg_m2": 120, "yard": True, "roof_separate": True}
        return {"name": "K-1", "stage": "II", "charges": charges, **vents}


class SettlingWall(Structure):
    """Example 2 has 1.16 against overturning after 3 m of scour; here it is 1.5 m, with a road behind."""

    method, name, overload = "settling_wall", "SW", 12.0
    loads = ("surcharges",)
    optional = {"soil.wall_friction_deg": (3.5, 0, 30), "river.water_drop_m": (4.5, 0.25, 0.5)}  # noqa: RUF012

    def draw(self, model):
        wall, block, load = EXAMPLE_2.outlines()
        classes = ("IfcBuildingElementProxy", "IfcWall", "IfcFooting")
        model.prism(model.way.choice("wall", *classes), wall, (0, 0, 0), (6, 0, 0), name="Wall", material="B20")
        levels = model.way.choice("courses", (-1, 10), (-1, 4, 10), (-1, 3, 6, 10))
        for x in (0, 2, 4):
            ends = (x + 0.01, 0, 0), (x + 1.99, 0, 0)
            for bottom, top in zip(levels, levels[1:], strict=False):  # noqa: RUF007
                course = block & shapely.box(-9, bottom, 9, top)
                model.prism(model.way.choice("block", *classes), course, *ends, name="Block", material="B25")
            model.prism("IfcBuildingElementProxy", load, *ends, name="Counterweight", material="B20")

    def entry(self, way, load, folder):
        road = {"pressure_kPa": 5 * load, "kind": "vehicle_column"}
        strips = [road | {"from_m": start, "to_m": end} for start, end in ((0, 4), (4, 80))]
        water = way.choice("water", {"high_water_above_base_m": 8}, {"high_water_elevation_m": way.level(8)})
        river = {"water_drop_m": 0.5, "scour_m": 1.5, "bed_friction_deg": 30, "velocity_m_s": 5}
        weight = way.choice(
            "soil", {"submerged_unit_weight_kN_m3": 12}, {"particle_unit_weight_kN_m3": 25, "porosity": 0.2}
        )
        return {
            "name": "SW",
            "wall": "IfcElement, Name=Wall",
            "blocks": "IfcElement, Name=Block",
            "counterweights": "IfcElement, Name=Counterweight",
            "structure_class": "II",
            "preliminary": True,
            "seismic_intensity": 0,
            "ice": {"thickness_m": 0},
            "details": {"drains": True, "lengthened_in_service": True, "section_length_m": 6},
            "soil": {"unit_weight_kN_m3": 18, "friction_deg": 30, "wall_friction_deg": 15, **weight},
            "river": {"current_angle_deg": 10, **river, **water},
            "ground": way.choice("ground", {}, {"slope_deg": 0}, {"line_m": [[3, 0], [50, 0]]}),
            "surcharges": way.choice("road", [road], strips, [road | {"from_m": 0, "to_m": 100}]),
        }


class PileWall(Structure):
    """The road wall of appendix В with half its traffic, and a light load on its cap."""

    method, name, overload = "sheet_pile", "W", 12.0
    optional = {"bearing.gamma_Rf": (5.6, 0.7, 1.0), "bearing.gamma_c": (5.6, 0.8, 1.0)}  # noqa: RUF012
    tolerance = 0.01

    def draw(self, model):
        for index in range(4):
            x = 0.99 * index
            ends = (x, 0, -16.3), (x, 0, 6.7)
            classes, splice = ("IfcPile", "IfcColumn", "IfcMember"), 7 + 2.5 * index  # staggered, as the document asks
            model.member(classes, Pipe(0.82, 0.013), *ends, f"P{index}", "С345", cuts=[splice])
            fill = "Песчано-цементная смесь 5:1"
            model.prism("IfcColumn", Circle(0.794), (x, 0, -2), (x, 0, 6.7), name="Fill", material=fill)

    def entry(self, way, load, folder):
        lines = (Path(samples.__file__).parent / "sheet_pile_road" / "layers.csv").read_text("utf-8").splitlines()
        for number, line in enumerate(lines[1:], 1):
            name, soil, bottom, rest = line.split(",", 3)
            lines[number] = f"{name},{soil},{way.level(float(bottom))},{rest}"
        (folder / "layers.csv").write_text("\n".join(lines) + "\n", "utf-8")
        return {
            "name": "W",
            "role": "road",
            "retained_at_m": way.point(1.5, 5, 0)[:2],
            "ground_level_m": way.level(0),
            "retained_level_m": way.level(6.7),
            "surcharge_kPa": 11 * load,
            "water_level_m": way.level(-3.8),
            "layers_file": str(folder / "layers.csv"),
            "Ry_MPa": 295,
            "lock": "ЗСГ1",
            "drain": "pipe",
            "cap_joint_spacing_m": 12,
            "site_splice_levels_m": [],
            "infill": [{"kind": "soil_core", "top_m": way.level(0)}],
            "bearing": {
                "extra_weight_kN": 100 * load,
                "gamma_c": 0.8,
                "gamma_R": 1.0,
                "gamma_Rf": 0.7,
                "gamma_cg": 1.4,
            },
        }
