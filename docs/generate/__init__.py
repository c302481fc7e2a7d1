"""Makes the parts of the manual that follow from the code. Run `python -m docs.generate` in a checkout."""

from pathlib import Path

DOCS = Path(__file__).resolve().parents[1]


def named(stem: str, lang: str, suffix: str) -> str:
    """A Russian file stands beside its English twin: `keys.md` and `keys.ru.md`."""
    return f"{stem}.ru.{suffix}" if lang == "ru" else f"{stem}.{suffix}"
