"""SP 16.13330: design values of structural steel."""

from calc.sp16.materials import SP16, STEEL_GRADES, STEEL_TABLES, Product, Steel, steel, steel_law

__all__ = ["SP16", "STEEL_GRADES", "STEEL_TABLES", "Product", "Steel", "steel", "steel_law"]
