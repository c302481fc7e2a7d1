"""Writes bars and plates as each program lays them out, with an origin, numbers and directions of its own.

`python -m tests.mapping.forces.analysis.layouts` writes the tables of the flat-slab sample.
"""

import csv
import math
import random
from pathlib import Path

import numpy as np

from tests.mapping.forces.analysis.building import KINDS, UP, analysed

TONNE = 9806.65
STATED = {"mz_tension": "+y", "column_y": "-y", "downward_column_y": "same", "angle_turns": "y_to_z"}
LIRA_BAR = ["N\n(т)", "Mk\n(т*м)", "My\n(т*м)", "Qz\n(т)", "Mz\n(т*м)", "Qy\n(т)"]
LIRA_PLATE = [f"{name}\n(т/м**2)" for name in ("Nx", "Ny", "Txy")]
LIRA_PLATE += [f"{name}\n((т*м)/м)" for name in ("Mx", "My", "Mxy")] + ["Qx\n(т/м)", "Qy\n(т/м)"]
SCAD_BAR, SCAD_PLATE = ["N", "Mk", "My", "Qz", "Mz", "Qy"], ["sX", "sY", "txy", "Mx", "My", "Mxy", "Qx", "Qy"]
SCAD_UNITS = [["Единицы измерения: "], ["   - Силы: Т"], ["   - Единицы длины для силовых факторов: м"]]


def write(path, sheets):
    """`sheets` are lists of rows. A CSV file has them one after another, with decimal commas."""
    path = Path(path)
    if path.suffix == ".xls":
        import xlwt

        book = xlwt.Workbook()
        for number, rows in enumerate(sheets, 1):
            sheet = book.add_sheet(str(number))
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell)
        book.save(str(path))
    elif path.suffix == ".xlsx":
        import xlsxwriter

        with xlsxwriter.Workbook(path) as book:
            for rows in sheets:
                sheet = book.add_worksheet()
                for r, row in enumerate(rows):
                    sheet.write_row(r, 0, row)
    else:
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, delimiter=";", lineterminator="\n")
            for row in (row for rows in sheets for row in rows):
                writer.writerow([f"{cell:.9g}".replace(".", ",") if isinstance(cell, float) else cell for cell in row])
    return str(path)


class Export:
    """The building in the axes of an analysis model whose origin and turn in the world are given.

    `plate_x` is "any" for result axes turned by quarters, "skew" for any angle, "nodes" for none, or "aligned".
    """

    def __init__(self, origin, turn_deg, seed, plate_x="any", turn_bars=True, digits=6, building=None):
        self.origin, self.turn_deg, self.digits = np.array(origin, dtype=float), turn_deg, digits
        cos, sin = math.cos(math.radians(turn_deg)), math.sin(math.radians(turn_deg))
        self.axes = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
        self.random = random.Random(seed)
        bars, plates, *_ = building or analysed()
        every = [*bars, *plates]
        self.random.shuffle(every)
        nodes = sorted({node for each in every for node in each.nodes})
        self.random.shuffle(nodes)
        self.nodes = {node: number for number, node in enumerate(nodes, 1)}
        self.stiffnesses, self.bars, self.plates = {}, {}, {}
        for number, each in enumerate(every, 1):
            if hasattr(each, "thickness"):
                self.plates[number] = self._plate(each, plate_x)
            else:
                self.bars[number] = self._bar(each, turn_bars)

    def _stiffness(self, size):
        return self.stiffnesses.setdefault(size, len(self.stiffnesses) + 1)

    def _bar(self, bar, turned):
        """Z1 is up, or in a vertical bar Y1 is -Y. The angle then turns Y1 towards Z1."""
        nodes = bar.nodes[:: self.random.choice((1, -1))]
        x = np.subtract(nodes[1], nodes[0]) / math.dist(*nodes)
        y = -self.axes[1] if abs(x[2]) == 1 else np.cross(UP, x) / np.linalg.norm(np.cross(UP, x))
        z = np.cross(x, y)
        quarters = self.random.randrange(4) if turned else 0
        angle = turned * math.atan2(-bar.depth_axis @ y, bar.depth_axis @ z) + quarters * math.pi / 2
        z = math.cos(angle) * z - math.sin(angle) * y
        size = bar.size if abs(z @ bar.depth_axis) > 0.7 else bar.size[::-1]
        return bar, nodes, self._stiffness(size), round(math.degrees(angle), 6), x, z

    def _plate(self, plate, plate_x):
        nodes = plate.nodes[:: self.random.choice((1, -1))]
        first = self.random.randrange(4)
        a, b, c, d = nodes[first:] + nodes[:first]
        edge = np.subtract(b, a) / math.dist(a, b)
        z = np.cross(edge, np.subtract(d, a)) / math.dist(a, d)
        angle = {"any": 90.0 * self.random.randrange(4), "skew": float(self.random.randrange(360))}.get(plate_x, 0.0)
        x = math.cos(math.radians(angle)) * edge + math.sin(math.radians(angle)) * np.cross(z, edge)
        if plate_x == "aligned":
            x = self.axes[0] if abs(z[2]) > 0.5 else UP
        return plate, [a, b, d, c], self._stiffness((plate.thickness,)), angle, x, z

    def local(self, point):
        return [round(each, 6) + 0.0 for each in (self.axes @ (point - self.origin)).tolist()]

    def in_tonnes(self, values):
        return [round(float(value) / TONNE, self.digits) + 0.0 for value in values]

    def bar_rows(self, factors):
        """Element, section and forces, with LIRA-SAPR's signs: Mz stretches +Y1, and its slope is -Qy."""
        for number, (bar, nodes, _, _, x, z) in self.bars.items():
            for section, point in enumerate(np.linspace(*nodes, 3), 1):
                own = bar.forces(factors, point, x, z)
                yield number, section, self.in_tonnes([own["N"], own["T"], own["My"], own["Qz"], -own["Mz"], own["Qy"]])

    def plate_rows(self, factors):
        for number, (plate, _, _, _, x, z) in self.plates.items():
            own = plate.forces(factors, x, z)
            yield number, 1, self.in_tonnes(v / plate.thickness if k[0] == "N" else v for k, v in own.items())

    def listed(self):
        for number in range(1, len(self.bars) + len(self.plates) + 1):
            _, nodes, stiffness, angle, _, _ = self.bars.get(number) or self.plates[number]
            yield number, 10 if number in self.bars else 44, stiffness, angle, [self.nodes[node] for node in nodes]

    def lira_tables(self, folder, suffix):
        nodes = [["Таблица узлов"], ["", "Координаты"], ["№ узла", "X\n(м)", "Y\n(м)", "Z\n(м)"]]
        nodes += [[number, *self.local(node)] for node, number in self.nodes.items()]
        header = ["№ элем", "Тип элем", "Кол.сечений", "Тип жестк", "Угол м.осей", "AX н", "AX к", "№№ узлов"]
        elements = [["Таблица элементов"], header]
        for number, kind, stiffness, angle, own in self.listed():
            sections = 3 if kind == 10 else "-"
            elements.append([number, kind, sections, stiffness, angle, "-", "-", " " + ",".join(map(str, own))])
        stiffnesses = [["Тип жесткости", "Имя", "Параметры"]]
        for size, number in self.stiffnesses.items():
            cm = [round(100 * each) for each in size]
            if len(cm) == 1:
                stiffnesses.append([number, f"  Пластина  H {cm[0]}", f"E=3e+006,V=0.2,H={cm[0]},Ro=2.5"])
            else:
                stiffnesses.append([number, f"  Брус {cm[0]} X {cm[1]}", "Ro=2.5,E=3e+006,GF=0"])
                stiffnesses.append([number, " ", f"B={cm[0]},H={cm[1]}"])
        tables = {"nodes": nodes, "elements": elements, "stiffnesses": stiffnesses}
        return [write(folder / f"{name}{suffix}", [rows]) for name, rows in tables.items()]

    def text(self, folder, scad=False):
        def document(number, records):
            return f"( {number}/\n" + "".join(" ".join(map(str, record)) + " /\n" for record in records) + ")\n"

        text = (
            '(0;Version=21/1;"Дом (корпус 1/2)";/33;м 1 см 100 Т 1 /)' if scad else "( 0/ 1; ДОМ/ 33;M 1 CM 100 T 1 /)"
        )
        text += document(1, [[kind, stiffness, *nodes] for _, kind, stiffness, _, nodes in self.listed()])
        stiffnesses = []
        for size, number in self.stiffnesses.items():
            plate = ["GE" if scad else "GEI", 3e6, 0.2, size[0]]
            stiffnesses.append([number, *(plate if len(size) == 1 else ["S0", 3e6, *(100 * each for each in size)])])
        text += document(3, stiffnesses) + document(4, map(self.local, self.nodes))
        for number, own in () if scad else ((9, self.plates), (17, self.bars)):
            text += document(number, [[element, each[3]] for element, each in own.items() if each[3]])
        path = folder / "model.txt"
        path.write_text(text, encoding="cp1251" if scad else "utf-8")
        return [str(path)]

    def lira_forces(self, folder, suffix, envelope=False, kinds=KINDS):
        files = {}
        for kind, combinations in kinds.items():
            sheets = []
            for names, rows_of in ((LIRA_BAR, self.bar_rows), (LIRA_PLATE, self.plate_rows)):
                header = ["№ элем", "№ сечен", *names, "№ РСН"]
                if envelope:
                    header = ["№ элем", "№ сечен", "№ столбца", "Группа РСУ", "Критерий", *names, "№№ загруж"]
                rows = [["Таблица РСУ" if envelope else "Таблица усилий"], header]
                group = "A1" if kind.startswith("design") else "B2"
                for case, factors in enumerate(combinations, 1):
                    for number, section, forces in rows_of(factors):
                        of_envelope = [number, section, 1, group, case, *forces, ("1 2", "1 2 3")[case - 1]]
                        rows.append(of_envelope if envelope else [number, section, *forces, case])
                sheets.append(rows)
            files[kind] = [write(folder / f"rsn-{kind.replace('_', '-')}{suffix}", sheets)]
        return files

    def scad_tables(self, folder):
        elements = [["Элементы"], ["Номер элемента", "Тип элемента", "Тип жесткости", "Узлы", "", "", ""]]
        elements += [[number, kind, stiffness, *nodes] for number, kind, stiffness, _, nodes in self.listed()]
        nodes = [["Координаты и связи"], ["   - Линейные размеры: м"], ["Номер узла", "Координаты"], ["", *"XYZ"]]
        nodes += [[number, *self.local(node)] for node, number in self.nodes.items()]
        plates = [["Жесткости"], ["Тип жесткости", "Толщина, м"]]
        plates += [[number, size[0]] for size, number in self.stiffnesses.items() if len(size) == 1]
        return [write(folder / "model.xls", [elements, nodes, plates])]

    def scad_combinations(self, folder):
        files = {}
        for kind, combinations in KINDS.items():
            sheets = []
            for names, rows_of in ((SCAD_BAR, self.bar_rows), (SCAD_PLATE, self.plate_rows)):
                rows = [["Величины усилий от комбинаций загружений"], *SCAD_UNITS, ["Список сечений: Все"]]
                rows += [["Элемент", "Сечение", "Комбинация", "Значение"], ["", "", "", *names]]
                for case, factors in enumerate(combinations, 1):
                    for number, section, forces in rows_of(factors):
                        rows.append([number, section if names is SCAD_BAR else "Центр", case, *forces])
                sheets.append(rows)
            files[kind] = [write(folder / f"{kind}.xls", sheets)]
        return files

    def scad_envelope(self, folder):
        """All four kinds in one table, where an element's number stands only in its first row."""
        sheets = []
        for names, rows_of in ((SCAD_BAR, self.bar_rows), (SCAD_PLATE, self.plate_rows)):
            body = []
            for code, combinations in zip(("C", "CL", "N", "NL"), KINDS.values(), strict=True):
                for case, factors in enumerate(combinations, 1):
                    body += [
                        ["", number, section, 1, case, 0, *forces, code] for number, section, forces in rows_of(factors)
                    ]
            body.sort(key=lambda row: row[1:3])
            for row, above in zip(body[:0:-1], body[-2::-1], strict=True):
                row[1] = "" if row[1] == above[1] else row[1]
            header = ["УНГ", "Элем.", "Сеч.", "СТ", "Крит.", "Вид", "Значение", *[""] * (len(names) - 1), "Тип"]
            sheets.append([["РСУ с автоматическим выбором"], *SCAD_UNITS, header, [*[""] * 6, *names], *body])
        return {"design": [write(folder / "rsu.xls", sheets)]}

    def own_tables(self, folder):
        def corners(count):
            return [f"{axis}{number} [m]" for number in range(1, count + 1) for axis in "XYZ"]

        def places(nodes):
            return [value for node in nodes for value in self.local(node)]

        files, axis = {}, ["Axis X", "Axis Y", "Axis Z"]
        for kind, combinations in KINDS.items():
            forces = ["N [kN]", "My [kN*m]", "Mz [kN*m]", "Qy [kN]", "Qz [kN]", "T [kN*m]"]
            bars = [["Case", *corners(2), *axis, "B [m]", "H [m]", "Station [m]", *forces]]
            forces = [
                f"{name} [{'kN*m/m' if name[0] == 'M' else 'kN/m'}]" for name in ("Nx", "Ny", "Nxy", *SCAD_PLATE[3:])
            ]
            plates = [["Case", *corners(4), *axis, "H [m]", *forces]]
            sizes = {number: size for size, number in self.stiffnesses.items()}
            for case, factors in enumerate(combinations, 1):
                for bar, nodes, stiffness, _, x, z in self.bars.values():
                    for point in np.linspace(*nodes, 3):
                        own = [float(each) / 1e3 for each in bar.forces(factors, point, x, z).values()]
                        shape = [*places(nodes), *(self.axes @ z).tolist(), *sizes[stiffness]]
                        bars.append([f"РСН {case}", *shape, math.dist(point, nodes[0]), *own])
                for plate, (a, b, d, c), _, _, x, z in self.plates.values():
                    own = [float(each) / 1e3 for each in plate.forces(factors, x, z).values()]
                    plates.append(
                        [f"РСН {case}", *places([a, b, c, d]), *(self.axes @ x).tolist(), plate.thickness, *own]
                    )
            files[kind] = [write(folder / f"{kind}.csv", [bars, plates])]
        return files


def write_sample(folder):
    export = Export((12.0, -3.0, -0.45), 90.0, seed=1, digits=3)
    export.lira_tables(folder, ".csv")
    export.lira_forces(folder, ".csv")


if __name__ == "__main__":
    write_sample(Path(__file__).parents[4] / "samples" / "flat_slab")
