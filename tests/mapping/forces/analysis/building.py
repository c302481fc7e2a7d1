"""The flat-slab sample, analysed by PyNite. Its results are kept in world axes, as statics defines them."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise, product

import numpy as np

from samples import flat_slab as plan

STEP = 0.5
E, NU, WEIGHT = 3e10, 0.2, 25e3
UP = np.array([0.0, 0.0, 1.0])
# The factors of the dead load, the imposed load and the wind, in two combinations of each kind.
KINDS = {
    "design": [(1.1, 1.2, 0), (1.1, 1.08, 1.4)],
    "design_long": [(1.1, 0.42, 0), (1.1, 0.4, 0)],
    "characteristic": [(1, 1, 0), (1, 0.9, 1)],
    "characteristic_long": [(1, 0.35, 0), (1, 0.33, 0)],
}
CASES = ("dead", "imposed", "wind")


@dataclass
class Bar:
    """`depth_axis` is the direction of H. `at_start` is, by load case, the force and moment of its first node on it."""

    member: str
    nodes: list
    size: tuple
    depth_axis: np.ndarray
    loads: np.ndarray
    at_start: np.ndarray = None

    def forces(self, factors, point, x, z):
        """At a point of the bar, for axes x and z, in ifcverdict's signs; shears are the slopes of the moments."""
        start, end = np.array(self.nodes)
        force, moment = np.split(np.dot(factors, self.at_start), 2)
        arm = start - point
        load = np.dot(factors, self.loads) * np.linalg.norm(arm)
        side = -np.sign(x @ (end - start))
        F, M = side * (force + load), side * (moment + np.cross(arm, force) + np.cross(arm / 2, load))
        y = np.cross(z, x)
        return {"N": F @ x, "My": -M @ y, "Mz": M @ z, "Qy": -F @ y, "Qz": -F @ z, "T": M @ x}


@dataclass
class Plate:
    """By load case, tensors in world axes. Moments are positive with tension on the side opposite to `normal`."""

    member: str
    nodes: list
    thickness: float
    normal: np.ndarray = None
    N: np.ndarray = None
    M: np.ndarray = None
    Q: np.ndarray = None

    @property
    def centre(self):
        return np.mean(self.nodes, axis=0)

    def forces(self, factors, x, z):
        y, side = np.cross(z, x), np.sign(z @ self.normal)
        N, M, Q = (np.tensordot(factors, each, 1) for each in (self.N, side * self.M, side * self.Q))
        in_plane = {"Nx": x @ N @ x, "Ny": y @ N @ y, "Nxy": x @ N @ y}
        return {**in_plane, "Mx": x @ M @ x, "My": y @ M @ y, "Mxy": x @ M @ y, "Qx": Q @ x, "Qy": Q @ y}


def line(start, end):
    count = round(np.linalg.norm(np.subtract(end, start)) / STEP)
    return [tuple(each) for each in np.linspace(start, end, count + 1).round(6).tolist()]


def panel(member, origin, along, across, thickness):
    for (a, b), (c, d) in product(pairwise(line((0, 0, 0), along)), pairwise(line((0, 0, 0), across))):
        corners = np.add(origin, [np.add(a, c), np.add(b, c), np.add(b, d), np.add(a, d)])
        yield Plate(member, [tuple(each) for each in corners.round(6).tolist()], thickness)


def elements():
    bars, plates = [], []
    for name, (x, y) in plan.COLUMNS.items():
        B, H = (0.4, 0.5) if name == "C5" else (0.4, 0.4)
        levels = (0.0, 1.2, plan.LEVEL) if name in ("C2", "C4") else (0.0, plan.LEVEL)
        loads = np.array([-WEIGHT * B * H * UP, 0 * UP, (800.0, 300.0, 0.0)])
        bars += [Bar(name, [(x, y, a), (x, y, b)], (B, H), np.array([1.0, 0, 0]), loads) for a, b in pairwise(levels)]
    for name, ends in plan.BEAMS.items():
        start, end = ((*plan.COLUMNS[each], plan.LEVEL) for each in ends)
        loads = np.array([-22e3 * UP, -5e3 * UP, 0 * UP])  # its weight and a brick wall
        size = (plan.BEAM_WIDTH, plan.BEAM_DEPTH)
        bars += [Bar(name, list(pair), size, UP, loads) for pair in pairwise(line(start, end))]
    for name, (start, end) in plan.WALLS.items():
        plates += panel(name, (*start, 0), (*np.subtract(end, start), 0), (0, 0, plan.LEVEL), plan.WALL)
    plates += panel("S1", (0, 0, plan.LEVEL), (2 * plan.BAY, 0, 0), (0, 2 * plan.SPAN, 0), plan.SLAB)
    return bars, plates


@cache
def analysed():
    """The bars and plates with their results, and the slab's deflection under the dead load by node."""
    from Pynite import FEModel3D

    model, (bars, plates) = FEModel3D(), elements()
    model.add_material("concrete", E, E / 2 / (1 + NU), NU, 0)
    for node in {node for each in (*bars, *plates) for node in each.nodes}:
        model.add_node(str(node), *node)
        if node[2] == 0:
            model.def_support(str(node), *[True] * 6)
    for number, bar in enumerate(bars):
        _add_bar(model, f"b{number}", bar)
    for number, plate in enumerate(plates):
        model.add_quad(f"p{number}", *map(str, plate.nodes), plate.thickness, "concrete")
        dead = WEIGHT * plate.thickness + (1.5e3 if plate.member == "S1" else 0)
        for node in map(str, plate.nodes):
            model.add_node_load(node, "FZ", -dead * STEP**2 / 4, "dead")
            if plate.member == "S1":
                for direction, pressure, case in (("FZ", -2e3, "imposed"), ("FX", 500, "wind"), ("FY", 300, "wind")):
                    model.add_node_load(node, direction, pressure * STEP**2 / 4, case)
    for case in CASES:
        model.add_load_combo(case, {case: 1.0})
    model.analyze_linear(check_stability=False)

    for number, bar in enumerate(bars):
        (member,) = model.members[f"b{number}"].sub_members.values()
        bar.at_start = np.array([member.F(case)[:6, 0] for case in CASES])
    for number, plate in enumerate(plates):
        _read_plate(model.quads[f"p{number}"], plate)
    return bars, plates, {(each.X, each.Y, each.Z): each.DZ["dead"] for each in model.nodes.values()}


def _add_bar(model, name, bar):
    B, H = bar.size
    model.add_section(
        name, B * H, B * H**3 / 12, H * B**3 / 12, 0.02 * min(B, H) ** 3 * max(B, H)
    )  # cracked in torsion
    model.add_member(name, *map(str, bar.nodes), "concrete", name)
    assert abs(model.members[name].T()[2, :3] @ bar.depth_axis) == 1  # H lies along PyNite's local z
    for case, load in zip(CASES, bar.loads, strict=True):
        for direction, value in zip(("FX", "FY", "FZ"), load, strict=True):
            if value:
                model.add_member_dist_load(name, direction, value, value, case=case)


def _read_plate(quad, plate):
    """PyNite's moments are positive with tension on its +z side; a test holds that against the deflections."""
    axes = quad.T()[:3, :3]
    plate.normal, in_plane = axes[2], axes[:2]

    def tensor(values):
        xx, yy, xy = np.ravel(values)
        return in_plane.T @ np.array([[xx, xy], [xy, yy]]) @ in_plane

    plate.N = np.array([tensor(quad.membrane(0, 0, True, case)) * plate.thickness for case in CASES])
    plate.M = np.array([-tensor(quad.moment(0, 0, True, case)) for case in CASES])
    plate.Q = np.array([-np.ravel(quad.shear(0, 0, True, case)) @ in_plane for case in CASES])
