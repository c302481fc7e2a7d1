"""`ifcverdict` and `python -m ifcverdict`."""

from __future__ import annotations

import os
import sys


def main() -> None:
    from ifcverdict.shadowing import prefer_our_packages

    prefer_our_packages()
    # The matrices are small: a BLAS thread pool costs start-up time and memory and gains nothing.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from ifcverdict.cli import run

    sys.exit(run(sys.argv[1:]))


if __name__ == "__main__":
    main()
