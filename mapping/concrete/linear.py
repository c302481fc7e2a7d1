"""What beams, columns and piles share, with or without a steel part."""

from calc.core import Text

COMPONENTS = ("N", "My", "Mz", "Qy", "Qz")
LENGTH = Text("Length", "Длина")
MAIN_BARS = Text("Main bars at mid-length", "Продольная арматура в середине длины")
LOAD_FACTOR = Text("Least load factor over the cases", "Наименьший коэффициент запаса по загружениям")
