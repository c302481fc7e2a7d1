"""How a document writes in Russian the symbols that the code names in English."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from calc.core.expression import plain_symbol
from calc.core.text import Lang, Text


@dataclass(frozen=True, slots=True)
class Notation:
    """`symbols` replaces whole names, as "M_drive" by "M_опр". In any other name, `subscripts` replaces each one."""

    symbols: Mapping[str, str] = field(default_factory=dict, hash=False)
    subscripts: Mapping[str, str] = field(default_factory=dict, hash=False)

    def name(self, symbol: str, lang: Lang) -> str:
        """The name to be typeset for `symbol`."""
        if lang != "ru":
            return symbol
        if symbol in self.symbols:
            return self.symbols[symbol]
        letter, *subscripts = symbol.split("_")
        return "_".join([letter, *(self.subscripts.get(each, each) for each in subscripts)])

    def text(self, symbol: str) -> Text:
        """The symbol for a drawing or a table."""
        return Text(plain_symbol(symbol), plain_symbol(self.name(symbol, "ru")))


LATIN = Notation()
"""Of the documents whose symbols are the same in both languages, as those of SP 63 are."""
