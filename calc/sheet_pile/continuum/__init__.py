"""Appendix Г: the wall as a beam in plane-strain Mohr-Coulomb soil."""
