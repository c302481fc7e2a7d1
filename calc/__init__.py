"""The documents' formulas and solvers, a sub-package per document. Plain SI data in, checks out."""
