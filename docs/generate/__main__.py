import argparse

from docs.generate import DOCS, keys, named, pictures, tutorial

parser = argparse.ArgumentParser("python -m docs.generate", description="Rewrites the reference of job keys.")
parser.add_argument("--all", action="store_true", help="also the tutorial's models and the pictures")
everything = parser.parse_args().all

for lang in ("en", "ru"):
    (DOCS / named("keys", lang, "md")).write_text(keys.page(lang), encoding="utf-8", newline="\n")
if everything:
    tutorial.write(DOCS / "tutorial")
    pictures.write(DOCS / "pictures")
