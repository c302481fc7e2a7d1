"""No formula goes without a table of cases (see `formula_table`)."""

from importlib import import_module
from pathlib import Path

from calc.core import Formula

ROOT = Path(__file__).resolve().parents[2]


def modules(folder, pattern):
    for path in sorted((ROOT / folder).rglob(pattern)):
        yield import_module(".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"))


def test_every_formula_has_a_case():
    tested = set()
    for module in modules("tests/calc", "test_formulas*.py"):
        tested.update(case.formula.function for case in module.CASES)
    written = set()
    for module in (*modules("calc", "*.py"), *modules("mapping", "*.py")):
        written.update(each.function for each in vars(module).values() if isinstance(each, Formula))
    assert written
    assert sorted(f"{each.__module__}.{each.__name__}" for each in written - tested) == []
