"""`ifcverdict` and `python -m ifcverdict`."""

from __future__ import annotations

import gc
import os
import sys


def main() -> None:
    from ifcverdict.shadowing import prefer_our_packages

    prefer_our_packages()
    # The matrices are small: a BLAS thread pool costs start-up time and memory and gains nothing.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A run makes millions of lasting objects and few cycles, so frequent collections would only walk them again.
    gc.set_threshold(5_000_000, 50, 100)
    from ifcverdict.cli import run

    code = run(sys.argv[1:])
    gc.freeze()  # spares the last collection at exit
    sys.exit(code)


if __name__ == "__main__":
    main()
